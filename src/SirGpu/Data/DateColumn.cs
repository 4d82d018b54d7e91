namespace SirGpu.Data;

/// <summary>Reads a run of cells as dates, with one order of day and month for all of them.</summary>
internal static class DateColumn
{
    /// <summary>The error's arguments are the index of a cell and what is wrong with it.</summary>
    public static DateOrder OrderOf(IReadOnlyList<string> cells, TableFormat? format, Func<int, string, InputException> error)
    {
        if (format?.DateOrder is { } given)
        {
            return given;
        }

        int? doubtful = null;
        for (int i = 0; i < cells.Count; i++)
        {
            Timestamp? dayFirst = DateText.Parse(cells[i], DateOrder.DayFirst);
            Timestamp? monthFirst = DateText.Parse(cells[i], DateOrder.MonthFirst);
            if (dayFirst.HasValue != monthFirst.HasValue)
            {
                return dayFirst.HasValue ? DateOrder.DayFirst : DateOrder.MonthFirst;
            }

            doubtful ??= dayFirst == monthFirst ? null : i;
        }

        string remedy = format is null ? "Write dates as year-month-day." : "Say which with --dates day-first or --dates month-first.";
        return doubtful is { } index ? throw error(index, $"may have the day or the month first. {remedy}") : DateOrder.DayFirst;
    }

    /// <summary>The cell's date. The error's argument is what is wrong with it.</summary>
    public static Timestamp Read(string cell, DateOrder order, Func<string, InputException> error) =>
        DateText.Parse(cell, order) ?? throw error(DateText.IsDate(cell)
            ? $"is not a date in a column with the {(order == DateOrder.DayFirst ? "day" : "month")} first. Write all its dates in one way."
            : "is not a date. Write it like 2024-01-31.");
}
