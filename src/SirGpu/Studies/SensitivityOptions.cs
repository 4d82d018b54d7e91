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
