using SirGpu.Models;

namespace SirGpu.Analysis;

/// <summary>A model's infection-free states, and its linearised infection at each.</summary>
internal sealed class Reproduction
{
    private readonly Lazy<NextGeneration?> basic;
    private readonly Lazy<NextGeneration?> atRest;
    private readonly Lazy<NextGeneration?> atStart;

    public Reproduction(Dynamics dynamics)
    {
        Dynamics = dynamics;
        Infection = new Infection(dynamics);
        var population = new NaivePopulation(dynamics, Infection);
        Naive = population.Naive;
        double[] naiveStart = population.From(dynamics.Start);
        IsLive = dynamics.Reachable([.. naiveStart.Zip(dynamics.Start, Math.Max)]);
        Infected = [.. dynamics.Model.Infected.Where(compartment => IsLive[compartment])];

        // Births and deaths decide the population's size and make-up, unless it dies out or grows for ever.
        double[]? settled = Settle(naiveStart);
        double[] naiveRest = settled is null ? naiveStart : population.From(Array.ConvertAll(settled, value => double.IsFinite(value) ? value : 0));
        NaiveState = Naive.Any(compartment => naiveRest[compartment] > 0) ? naiveRest : naiveStart;

        // Here only the cases are put back: immunity that the model never takes away stays.
        double[] cured = population.From(dynamics.Start, compartment => Infection.IsInfected[compartment]);
        Rest = cured.SequenceEqual(naiveStart) ? settled : Settle(cured);
        StartsAtRest = Rest is not null && Rest.SequenceEqual(cured);

        basic = new(() => NextGeneration.At(dynamics, Infection, Infected, NaiveState));
        atRest = new(() => Rest is null ? null : Rest.SequenceEqual(NaiveState) ? Basic : NextGeneration.At(dynamics, Infection, Infected, Rest));
        atStart = new(() => NextGeneration.AtStart(dynamics, Infection, Infected));
    }

    public Dynamics Dynamics { get; }

    public Infection Infection { get; }

    /// <summary>The compartments of those with no protection at all.</summary>
    public int[] Naive { get; }

    /// <summary>Whether anyone can ever be in a compartment.</summary>
    public bool[] IsLive { get; }

    /// <summary>The live infected compartments. Without any there is nothing to linearise.</summary>
    public int[] Infected { get; }

    /// <summary>Where the model settles with nobody infected, vaccination and waning going on. Null if it does not.</summary>
    public double[]? Rest { get; }

    /// <summary>Whether, but for its cases, the initial state is already at rest.</summary>
    public bool StartsAtRest { get; }

    /// <summary>The wholly susceptible population in which R0 is taken.</summary>
    public double[] NaiveState { get; }

    public NextGeneration? Basic => basic.Value;

    public NextGeneration? AtRest => atRest.Value;

    public NextGeneration? AtStart => atStart.Value;

    /// <summary>R0 alone, with the rates of t = 0. Null if the model has none.</summary>
    public static double? BasicNumber(ModelDefinition model) =>
        !Dynamics.Uses(model, Operator.Neighbours) && AnalysisLimits.Excess(model) is null
        && new Reproduction(Dynamics.Of(model, CancellationToken.None)) is { Infected.Length: > 0 } reproduction
            ? reproduction.Basic?.Number()
            : null;

    /// <summary>A state with no special property, with people wherever they can be.</summary>
    public double[] GenericState() => [.. IsLive.Select((isLive, index) => isLive ? Dynamics.Irregular(0, index) * Dynamics.Scale / IsLive.Length : 0)];

    /// <summary>The transitions that make cases where there is none.</summary>
    public IEnumerable<Transition> Importations(double[] state)
    {
        double[] rates = Dynamics.Rates(Infection.Cleared(state));
        return Dynamics.Transitions.Where((_, k) => rates[k] > 0 && Dynamics.Destinations(k).Any(compartment => Infection.IsInfected[compartment]));
    }

    private double[]? Settle(double[] state) =>
        Infected.Length > 0 && new RestFinder(Infection.WithoutInfection, IsLive, Infection.IsInfected).From(state) is { } rest
        && rest.Index().All(entry => double.IsFinite(entry.Item) || Dynamics.IsSink[entry.Index])
            ? rest
            : null;
}
