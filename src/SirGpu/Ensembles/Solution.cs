namespace SirGpu;

/// <summary>The settings of one run.</summary>
public sealed record SolveOptions : TrajectoryOptions;

/// <summary>One run of a model.</summary>
public sealed class Solution
{
    internal Solution(ResultTable table, IReadOnlyDictionary<string, double> measures, JobReport report) =>
        (Table, Measures, Report) = (table, measures, report);

    /// <summary><c>time</c>, then the tracked columns.</summary>
    public ResultTable Table { get; }

    /// <summary>The drawn values and then the measures, by name and in order.</summary>
    public IReadOnlyDictionary<string, double> Measures { get; }

    /// <summary>How the job was run.</summary>
    public JobReport Report { get; }
}
