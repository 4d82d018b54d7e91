namespace SirGpu.Data;

/// <summary>The sizes past which a table is refused. Empty rows and cells count.</summary>
internal static class TableLimits
{
    public const int Rows = 10_000_000;
    public const int Columns = 20_000;
    public const int Cells = 50_000_000;

    /// <summary>Far above any real row, and below the length at which the splitter gives up.</summary>
    public const int RowLength = 4_000_000;

    /// <summary>What to tell the user of a table of this size, or null if it is within the limits.</summary>
    public static string? Excess(int rows, int columns, long cells, TableOptions options)
    {
        string? limit = rows > options.MaxRows ? $"{options.MaxRows} rows"
            : columns > Columns ? $"{Columns} columns"
            : cells > Cells ? $"{Cells} cells"
            : null;
        return limit is null ? null : $"the table is past the limit of {limit}. Keep only the part that you need.";
    }
}
