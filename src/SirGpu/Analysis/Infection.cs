namespace SirGpu.Analysis;

/// <summary>The part that each compartment and transition plays in a model's infection.</summary>
internal sealed class Infection
{
    public Infection(Dynamics dynamics)
    {
        IsInfected = new bool[dynamics.Start.Length];
        foreach (int compartment in dynamics.Model.Infected)
        {
            IsInfected[compartment] = true;
        }

        int[] gains = [.. Enumerable.Range(0, dynamics.Transitions.Count).Where(k => dynamics.Destinations(k).Any(Infected))];
        int[] entries = Array.FindAll(gains, k => dynamics.Sources(k).Any() && !dynamics.Sources(k).Any(Infected));
        if (entries.Length == 0)
        {
            // An infection may use up its infectious agent too, as in T + V -> I.
            entries = Array.FindAll(gains, k => !dynamics.Sources(k).All(Infected));
        }

        // An inflow is a new infection where it enters as infections do (birth to an infected mother), but not as shedding.
        HashSet<int> entrances = [.. entries.SelectMany(dynamics.Destinations)];
        NewInfections = [.. entries, .. gains.Where(k => !dynamics.Sources(k).Any() && (entries.Length == 0 || dynamics.Destinations(k).Any(entrances.Contains)))];
        Contagions = [.. entries.Intersect(dynamics.Model.Infected.SelectMany(dynamics.Readers))];
        Susceptible = [.. Contagions.SelectMany(dynamics.Sources).Where(compartment => !Infected(compartment)).Distinct().Order()];
        WithoutInfection = dynamics.With(dynamics.Transitions.Where((_, k) => !dynamics.Effects[k].Any(amount => Infected(amount.Compartment))));

        bool Infected(int compartment) => IsInfected[compartment];
    }

    public bool[] IsInfected { get; }

    /// <summary>The transitions whose infected products are new cases, not cases moving on.</summary>
    public HashSet<int> NewInfections { get; }

    /// <summary>The transitions by which the infected infect the susceptible.</summary>
    public int[] Contagions { get; }

    /// <summary>The compartments that contagions draw on.</summary>
    public int[] Susceptible { get; }

    /// <summary>What goes on with nobody infected: births, deaths, ageing, waning and vaccination.</summary>
    public Dynamics WithoutInfection { get; }

    public double Cases(double[] state) => state.Where((_, index) => IsInfected[index]).Sum();

    public double[] Cleared(double[] state) => [.. state.Select((value, index) => IsInfected[index] ? 0 : value)];
}
