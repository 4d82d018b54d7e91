namespace SirGpu;

/// <summary>One setting to compare: a model with its values, such as <c>sir.With("beta", 1.5)</c>.</summary>
/// <param name="Name">Its name in the result.</param>
/// <param name="Model">Its model.</param>
public sealed record Scenario(string Name, Model Model);

/// <summary>The settings that all scenarios share. Defaults that come from a model come from the first scenario's.</summary>
public sealed record ComparisonOptions : JobOptions
{
    /// <summary>The runs of each scenario. Run k has the same random numbers and drawn values in all. By default there is one.</summary>
    public long? Runs { get; init; }

    /// <summary>The coverage of the intervals.</summary>
    public double Confidence { get; init; } = 0.95;
}

/// <summary>One measure in one scenario, against the first scenario.</summary>
/// <param name="Scenario">The scenario's name.</param>
/// <param name="Measure">The measure.</param>
/// <param name="Values">The measure over the scenario's runs.</param>
/// <param name="Differences">Run by run, the scenario's value minus the first scenario's.</param>
/// <param name="Difference">The mean of those differences, with its confidence interval.</param>
public sealed record ScenarioOutcome(string Scenario, string Measure, Distribution Values, Distribution Differences, Interval Difference);

/// <summary>The outcome of a comparison.</summary>
/// <param name="Outcomes">For each measure, an entry for each scenario. The first scenario's differences are 0.</param>
/// <param name="Report">How the job was run.</param>
public sealed record ComparisonResult(IReadOnlyList<ScenarioOutcome> Outcomes, JobReport Report);
