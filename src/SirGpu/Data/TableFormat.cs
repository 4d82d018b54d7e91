namespace SirGpu;

/// <summary>What separates a number's whole part from its fraction.</summary>
public enum DecimalMark
{
    /// <summary>1,234.5</summary>
    Point,

    /// <summary>1.234,5</summary>
    Comma,
}

/// <summary>How a date such as 01/02/2024 is read.</summary>
public enum DateOrder
{
    /// <summary>As 1 February.</summary>
    DayFirst,

    /// <summary>As 2 January.</summary>
    MonthFirst,
}

/// <summary>Settles what a table's file leaves open. Whatever is not set is decided from the file.</summary>
public sealed record TableFormat
{
    /// <summary>The decimal mark, for columns in which every number looks like 1.234.</summary>
    public DecimalMark? DecimalMark { get; init; }

    /// <summary>The order of day and month, for columns in which no day is past the 12th.</summary>
    public DateOrder? DateOrder { get; init; }

    /// <summary>The code page of a file that is not Unicode, such as <c>windows-1251</c>.</summary>
    public string? Encoding { get; init; }

    /// <summary>The sheet of a workbook. By default, the first that holds anything.</summary>
    public string? Sheet { get; init; }
}
