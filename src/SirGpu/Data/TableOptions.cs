namespace SirGpu.Data;

internal enum HeaderRow
{
    /// <summary>The table has column names.</summary>
    Required,

    /// <summary>It has them if words stand above numbers, or if its first row holds <see cref="TableOptions.KnownNames"/>.</summary>
    Optional,

    /// <summary>Every row is data.</summary>
    None,
}

internal sealed record TableOptions
{
    public HeaderRow Header { get; init; }

    /// <summary>Two of these in the first row make it the header, such as "source" and "target" above people's names.</summary>
    public IReadOnlyList<string> KnownNames { get; init; } = [];

    /// <summary>Null where the user has no options to settle an ambiguity with, so that messages offer none.</summary>
    public TableFormat? Format { get; init; }
}
