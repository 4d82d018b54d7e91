namespace SirGpu.Sbml;

/// <summary>The sizes past which an SBML file is refused.</summary>
internal static class SbmlLimits
{
    public const int TextLength = 16_000_000;

    /// <summary>The tree takes up to about 250 bytes for each.</summary>
    public const int Elements = 500_000;

    public const int Nesting = 200;
    public const int IdLength = 90;

    /// <summary>Names, numbers and operators in one formula, with its functions written out.</summary>
    public const int FormulaSize = 100_000;

    /// <summary>The same over the whole file. It bounds the time of an import.</summary>
    public const int Operations = 4_000_000;
}
