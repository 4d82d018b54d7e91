using SirGpu.Data;

namespace SirGpu.Fitting;

/// <summary>Refuses numbers of weeks or months that start again at New Year, since as times they would be out of order.</summary>
internal static class WeekNumbers
{
    private const int LastWeek = 53;

    private static readonly string[] YearNames = ["year", "iso year", "epi year", "mmwr year", "jahr", "meldejahr", "année", "annee", "año", "anno", "ano", "jaar"];

    /// <summary>The slots are in the order of the file.</summary>
    public static void RefuseNewYear(DataSheet sheet, IEnumerable<int> slots, Func<int, double> timeIn)
    {
        IEnumerable<double> times = slots.Select(timeIn);
        int turn = times.All(time => double.IsInteger(time) && time is > 190_000 and < 210_000 && time % 100 is >= 1 and <= LastWeek) ? NextYear([.. times])
            : !times.All(time => double.IsInteger(time) && time is >= 0 and <= LastWeek) ? -1
            : YearsOf(sheet, slots) is { } years ? AgainstYears([.. times], years)
            : OnlyFall([.. times]);
        if (turn >= 0)
        {
            throw sheet.TimeError(slots.ElementAt(turn), "seems to be a week or month of another year. Write them like 2025-W01 or 2025-01, which count in days, or number them on past New Year.");
        }
    }

    /// <summary>The first time such as 202501 that is of another year than the first.</summary>
    private static int NextYear(double[] times) => Array.FindIndex(times, time => Math.Floor(time / 100) != Math.Floor(times[0] / 100));

    private static double[]? YearsOf(DataSheet sheet, IEnumerable<int> slots) =>
        sheet.TimeColumn is { } time && YearNames.Select(sheet.Table.FindColumn).FirstOrDefault(column => column is not null && column != time) is { } found
            ? [.. slots.Select(row => NumberText.Parse(sheet.Table.Span(row, found), DecimalMark.Point) ?? double.NaN)]
            : null;

    /// <summary>The first time that comes before one of an earlier year.</summary>
    private static int AgainstYears(double[] times, double[] years)
    {
        int[] order = [.. Enumerable.Range(0, times.Length).OrderBy(i => years[i]).ThenBy(i => times[i])];
        return order.Skip(1).Where((i, before) => times[i] < times[order[before]] && years[i] > years[order[before]]).FirstOrDefault(-1);
    }

    /// <summary>Where times that otherwise rise, each once, fall from the last week to the first.</summary>
    private static int OnlyFall(double[] times) =>
        Enumerable.Range(1, times.Length - 1).Where(i => times[i] <= times[i - 1]).ToArray() is [int fall] && times[fall - 1] >= LastWeek - 1 && times[fall] <= 1 && times[^1] < times[0]
            ? fall
            : -1;
}
