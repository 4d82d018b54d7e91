using SirGpu.Models;

namespace SirGpu.Language;

/// <summary>
/// Finds the infected compartments from a model's structure. An infection is a move that other compartments, its
/// drivers, speed up. The infected lie on the way from an infection's destination to an infection's driver.
/// </summary>
internal sealed class InfectedInference
{
    private const int MostSteps = 50_000_000;

    private readonly int[] families;
    private readonly List<Flow> flows = [];
    private readonly HashSet<int> drivers = [];
    private int steps;

    private InfectedInference(int[] families) => this.families = families;

    private bool GaveUp => steps > MostSteps;

    /// <summary>Null if the model is too tangled to tell. Compartments declared under one name share a family.</summary>
    public static int[]? Infer(IReadOnlyList<Transition> transitions, int[] families)
    {
        var inference = new InfectedInference(families);
        foreach (Transition transition in transitions)
        {
            inference.Add(transition);
        }

        int[] infected = inference.Infected();
        return inference.GaveUp ? null : infected;
    }

    private static int[] Gains(IReadOnlyList<Amount> side, IReadOnlyList<Amount> other)
    {
        List<int> gains = [];
        foreach (Amount amount in side)
        {
            int opposite = 0;
            foreach (Amount candidate in other)
            {
                opposite += candidate.Compartment == amount.Compartment ? candidate.Count : 0;
            }

            if (amount.Count > opposite)
            {
                gains.Add(amount.Compartment);
            }
        }

        return [.. gains];
    }

    private void Add(Transition transition)
    {
        steps = (int)Math.Min(MostSteps + 1, steps + ((long)transition.Reactants.Count * transition.Products.Count));
        if (GaveUp || Gains(transition.Products, transition.Reactants) is not [_, ..] destinations)
        {
            return;
        }

        int[] sources = Gains(transition.Reactants, transition.Products);
        bool changesGroupOnly = sources is [int from] && destinations is [int to] && families[from] == families[to];
        drivers.Clear();
        if (!changesGroupOnly)
        {
            FindDrivers(transition.Rate, rising: true, sources.Length > 0 ? sources[0] : destinations[0]);
            drivers.ExceptWith(sources);
        }

        flows.Add(new Flow(sources, destinations, [.. drivers]) { IsInfection = sources.Length > 0 && drivers.Count > 0 });
    }

    /// <summary>Collects the compartments that the rate rises with. Denominators, conditions and the size of one's own population only scale it.</summary>
    private void FindDrivers(Term term, bool rising, int own)
    {
        if (++steps > MostSteps)
        {
            return;
        }

        switch (term.Operator)
        {
            case Operator.Compartment or Operator.Neighbours when rising:
                drivers.Add(term.Index);
                break;
            case Operator.Negate:
                FindDrivers(term[0], !rising, own);
                break;
            case Operator.Divide:
                FindDrivers(term[0], rising, own);
                break;
            case Operator.Power:
                // In 1 - (1 - p)^I the base is below 1.
                FindDrivers(term[0], rising, own);
                FindDrivers(term[1], !rising, own);
                break;
            case Operator.Sum when Counts(term, own):
            case Operator.Less or Operator.LessOrEqual or Operator.Equal or Operator.And or Operator.Or or Operator.Not:
                break;
            default:
                for (int i = term.Operator == Operator.If ? 1 : 0; i < term.Operands.Count; i++)
                {
                    FindDrivers(term[i], rising, own);
                }

                break;
        }
    }

    private bool Counts(Term term, int compartment)
    {
        for (int i = 0; term.Operator == Operator.Sum && i < term.Operands.Count && ++steps <= MostSteps; i++)
        {
            if (Counts(term[i], compartment))
            {
                return true;
            }
        }

        return term.Operator == Operator.Compartment && term.Index == compartment;
    }

    private int[] Infected()
    {
        List<Flow> candidates = flows.FindAll(flow => flow.IsInfection);
        Narrow(susceptible: []);

        // Waning and imported cases close a circle through the susceptible, so paths through them do not count.
        List<Flow> infections = flows.FindAll(flow => flow.IsInfection);
        HashSet<int> susceptible = [.. infections.SelectMany(flow => flow.Sources)];
        susceptible.ExceptWith(infections.SelectMany(flow => flow.Destinations));
        HashSet<int> infected = Narrow(susceptible);

        // A group that catches the infection counts even if it passes none on.
        HashSet<int> infectedFamilies = [.. infected.Select(compartment => families[compartment])];
        List<Flow> catching = candidates.FindAll(flow => flow.Drivers.Any(infected.Contains));
        infected.UnionWith(Reach(catching.SelectMany(flow => flow.Destinations), susceptible, forward: true).Where(compartment => infectedFamilies.Contains(families[compartment])));
        return [.. infected.Order()];
    }

    /// <summary>Stops counting as infections those that no infected drive or that make none, until all that are left do.</summary>
    private HashSet<int> Narrow(HashSet<int> susceptible)
    {
        while (true)
        {
            List<Flow> infections = flows.FindAll(flow => flow.IsInfection);
            HashSet<int> infected = Reach(infections.SelectMany(flow => flow.Destinations), susceptible, forward: true);
            infected.IntersectWith(Reach(infections.SelectMany(flow => flow.Drivers), susceptible, forward: false));
            List<Flow> idle = infections.FindAll(flow => !flow.Destinations.Any(infected.Contains) || !flow.Drivers.Any(infected.Contains));
            if (idle.Count == 0 || GaveUp)
            {
                return infected;
            }

            idle.ForEach(flow => flow.IsInfection = false);
        }
    }

    private HashSet<int> Reach(IEnumerable<int> starts, HashSet<int> barred, bool forward)
    {
        var leaving = new List<Flow>?[families.Length];
        steps += families.Length + flows.Count;
        foreach (Flow flow in flows.Where(flow => !flow.IsInfection))
        {
            foreach (int compartment in forward ? flow.Origins : flow.Destinations)
            {
                (leaving[compartment] ??= []).Add(flow);
            }
        }

        HashSet<int> reached = [];
        Stack<int> pending = new(starts);
        while (pending.TryPop(out int compartment) && ++steps <= MostSteps)
        {
            if (!barred.Contains(compartment) && reached.Add(compartment))
            {
                foreach (Flow flow in leaving[compartment] ?? [])
                {
                    steps += flow.Origins.Length;
                    Array.ForEach(forward ? flow.Destinations : flow.Origins, pending.Push);
                    if (GaveUp)
                    {
                        break;
                    }
                }
            }
        }

        return reached;
    }

    private sealed record Flow(int[] Sources, int[] Destinations, int[] Drivers)
    {
        public bool IsInfection { get; set; }

        /// <summary>An inflow, such as shedding, stems from its drivers.</summary>
        public int[] Origins => Sources.Length > 0 ? Sources : Drivers;
    }
}
