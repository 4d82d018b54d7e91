namespace SirGpu.Language;

/// <summary>The sizes past which a model is refused. Nesting is bounded by <see cref="Models.Term.MaxDepth"/>.</summary>
internal static class LanguageLimits
{
    public const int FileBytes = 64 << 20;
    public const int TextLength = 4_000_000;
    public const int NameLength = 200;
    public const int Labels = 100_000;
    public const int Indices = 8;
    public const int Coefficient = 1_000_000;
    public const int Compartments = 100_000;

    /// <summary>Parameters, compartments, lets, series, transitions and changes together, with groups written out.</summary>
    public const int Scalars = 2_000_000;

    /// <summary>Names, numbers and operators in all expressions, with groups written out.</summary>
    public const int Operations = 10_000_000;
}
