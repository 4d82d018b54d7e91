namespace SirGpu;

/// <summary>The settings of a variance-based sensitivity analysis.</summary>
public sealed record SensitivityOptions : JobOptions
{
    /// <summary>The parameters and initial values that vary, independently and evenly over these ranges.</summary>
    public required IReadOnlyList<ParameterRange> Ranges { get; init; }

    /// <summary>The number of samples, best a power of two. Each costs two runs more than there are ranges.</summary>
    public long Samples { get; init; } = 4096;

    /// <summary>The coverage of the intervals.</summary>
    public double Confidence { get; init; } = 0.95;
}

/// <summary>The shares of a measure's variance that one parameter accounts for. They are NaN if the measure does not vary.</summary>
/// <param name="Measure">The measure.</param>
/// <param name="Parameter">The parameter or initial value.</param>
/// <param name="First">Its share on its own.</param>
/// <param name="Total">Its share with all its interactions.</param>
public sealed record SobolIndex(string Measure, string Parameter, Interval First, Interval Total);

/// <summary>The outcome of a sensitivity analysis.</summary>
/// <param name="Indices">For each measure, an entry for each range.</param>
/// <param name="Report">How the job was run.</param>
public sealed record SensitivityResult(IReadOnlyList<SobolIndex> Indices, JobReport Report);
