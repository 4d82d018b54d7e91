using System.Globalization;
using SirGpu.Data;

namespace SirGpu.Fitting;

/// <summary>Turns a file's times or dates into positions on one line: numbers as they are, dates as days.</summary>
internal sealed class TimeAxis
{
    /// <summary>Daily reports come out at about the same hour; they are a whole day apart all the same.</summary>
    private static readonly TimeSpan ReportingWindow = TimeSpan.FromHours(6);

    /// <summary>Days are counted as spreadsheets count them, which keeps fractions of a day accurate.</summary>
    private static readonly DateTime DayZero = new(1899, 12, 30);

    private readonly DataSheet sheet;
    private readonly List<string> warnings;
    private readonly Dictionary<int, double> positions = [];
    private readonly DateOrder? order;
    private readonly bool hasClock;

    /// <summary>Reads the times in the given slots.</summary>
    public TimeAxis(DataSheet sheet, IReadOnlyList<int> slots, DataOptions options, List<string> warnings)
    {
        this.sheet = sheet;
        this.warnings = warnings;
        IReadOnlyList<string> cells = sheet.TimeCells;
        if (slots.FirstOrDefault(slot => NumberText.IsMissing(cells[slot]), -1) is >= 0 and int empty)
        {
            throw sheet.TimeError(empty, "is not a time, but a value belongs to it. Fill it in, or remove the value.");
        }

        if (2 * slots.Count(slot => NumberText.IsNumber(cells[slot])) > slots.Count)
        {
            HasDates = ReadNumbers(slots, options);
            return;
        }

        DateOrder decided = DateColumn.OrderOf(cells, options.Format, sheet.TimeError);
        Timestamp[] stamps = [.. slots.Select(slot => DateColumn.Read(cells[slot], decided, complaint => sheet.TimeError(slot, complaint)))];
        hasClock = stamps.Max(stamp => stamp.Local.TimeOfDay) - stamps.Min(stamp => stamp.Local.TimeOfDay) >= ReportingWindow
            || stamps.DistinctBy(stamp => stamp.Local.Date).Count() < stamps.DistinctBy(stamp => stamp.Local).Count();
        for (int i = 0; i < stamps.Length; i++)
        {
            // The first row's zone stands for all, so that a change to summer time adds no hour.
            positions[slots[i]] = PositionOf(stamps[i].Local - (hasClock ? stamps[i].Offset - stamps[0].Offset : TimeSpan.Zero));
        }

        HasDates = true;
        order = slots.Any(slot => DateText.Parse(cells[slot], DateOrder.DayFirst) != DateText.Parse(cells[slot], DateOrder.MonthFirst)) ? decided : null;
    }

    public bool HasDates { get; }

    public double this[int slot] => positions[slot];

    public static DateTime DateAt(double position) => DayZero.AddSeconds(Math.Round(position * TimeSpan.SecondsPerDay));

    /// <summary>The position of an option's value. As the end of a range, a date includes its whole day.</summary>
    public double? Read(string? text, string option, bool isEnd = false)
    {
        if (text is null)
        {
            return null;
        }

        text = text.Trim();
        if (!HasDates)
        {
            return NumberText.Parse(text, DecimalMark.Point)
                ?? throw Error($"is not a number, as the times in {sheet.Table.Path} are. Give a number, or a column of dates with --time.");
        }

        DateOrder chosen = order ?? DateColumn.OrderOf([text], sheet.Table.Format, (_, complaint) => Error(complaint));
        DateTime date = Compact(text) ?? DateColumn.Read(text, chosen, Error).Local;
        if (sheet.Table.Format?.DateOrder is null && DateText.Parse(text, chosen == DateOrder.DayFirst ? DateOrder.MonthFirst : DateOrder.DayFirst) is { } other && other.Local != date)
        {
            warnings.Add($"{option} {Names.Quote(text)} is read as {DateText.Format(date)}, in the order of the file's dates. Year-month-day leaves no doubt.");
        }

        return PositionOf(isEnd && !text.Contains(':') ? date.AddDays(1).AddSeconds(-1) : date);

        InputException Error(string complaint) => new($"{option} {Names.Quote(text)} {complaint}");
    }

    private static DateTime? Compact(string text) =>
        DateTime.TryParseExact(text, "yyyyMMdd", CultureInfo.InvariantCulture, DateTimeStyles.None, out DateTime date) && date.Year is > 1000 and < 2200
            ? date
            : null;

    private double PositionOf(DateTime date) => ((hasClock ? date : date.Date) - DayZero).TotalDays;

    /// <summary>Returns whether the numbers are dates: 20240131, or a spreadsheet's day numbers from 1927 to 2119.</summary>
    private bool ReadNumbers(IReadOnlyList<int> slots, DataOptions options)
    {
        bool isCompact = slots.All(slot => Compact(sheet.TimeCells[slot]) is not null);
        double?[] numbers = sheet.TimeColumn is { } column
            ? sheet.Table.Numbers(column, slots)
            : [.. slots.Select(slot => NumberText.Parse(sheet.TimeCells[slot], DecimalMark.Point) ?? NumberText.Parse(sheet.TimeCells[slot], DecimalMark.Comma))];
        for (int i = 0; i < slots.Count; i++)
        {
            positions[slots[i]] = isCompact ? PositionOf(Compact(sheet.TimeCells[slots[i]])!.Value) : numbers[i] ?? throw sheet.TimeError(slots[i], "is not a time.");
        }

        WeekNumbers.RefuseNewYear(sheet, slots, [.. slots.Select(slot => positions[slot])]);
        bool datesAreMeant = new[] { options.Start, options.From, options.To }.Any(text => DateText.IsDate(text))
            || sheet.TimeColumn is not { } named || Names.Key(sheet.Table.Header[named]).Contains("dat", StringComparison.Ordinal);
        return isCompact || (datesAreMeant && numbers.All(number => number is > 10_000 and < 80_000));
    }
}
