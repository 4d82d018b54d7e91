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

    /// <summary>Positions are worked out on demand, since a file may have millions of times outside those that are fitted.</summary>
    private readonly Func<int, double> positionIn;
    private readonly DateOrder? order;
    private readonly bool hasClock;

    /// <summary>Reads the times in the given slots.</summary>
    public TimeAxis(DataSheet sheet, IEnumerable<int> slots, DataOptions options, List<string> warnings)
    {
        this.sheet = sheet;
        this.warnings = warnings;
        IReadOnlyList<string> cells = sheet.TimeCells;
        if (slots.FirstOrDefault(slot => NumberText.IsMissing(cells[slot]), -1) is >= 0 and int empty)
        {
            throw sheet.TimeError(empty, "is not a time, but a value belongs to it. Fill it in, or remove the value.");
        }

        if (2 * slots.Count(slot => NumberText.IsNumber(cells[slot])) > slots.Count())
        {
            (positionIn, HasDates) = ReadNumbers(slots, options);
            return;
        }

        DateOrder decided = DateColumn.OrderOf(cells, options.Format, sheet.TimeError);
        Func<int, Timestamp> stampIn = DateBySlot(decided);
        hasClock = ClockMatters(slots.Select(slot => stampIn(slot).Local));

        // The first row's zone stands for all, so that a change to summer time adds no hour.
        TimeSpan zone = stampIn(slots.First()).Offset;
        positionIn = slot =>
        {
            (DateTime local, TimeSpan offset) = stampIn(slot);
            return PositionOf(local - (hasClock ? offset - zone : TimeSpan.Zero));
        };
        HasDates = true;
        order = slots.Select(slot => cells[slot])
            .Any(cell => DateText.OrderMayMatter(cell) && DateText.Parse(cell, DateOrder.DayFirst) != DateText.Parse(cell, DateOrder.MonthFirst)) ? decided : null;
    }

    public bool HasDates { get; }

    public double this[int slot] => positionIn(slot);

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

    /// <summary>Whether the hours lie far apart, or one day has two of them.</summary>
    private static bool ClockMatters(IEnumerable<DateTime> dates)
    {
        Dictionary<DateTime, TimeSpan> hourOn = [];
        return dates.Any(date => !hourOn.TryAdd(date.Date, date.TimeOfDay) && hourOn[date.Date] != date.TimeOfDay)
            || hourOn.Values.Max() - hourOn.Values.Min() >= ReportingWindow;
    }

    /// <summary>Remembers as many dates as a fit can use, since a list of cases repeats each many times.</summary>
    private Func<int, Timestamp> DateBySlot(DateOrder decided)
    {
        Dictionary<string, Timestamp> known = [];
        return slot =>
        {
            string cell = sheet.TimeCells[slot];
            if (!known.TryGetValue(cell, out Timestamp stamp))
            {
                stamp = DateColumn.Read(cell, decided, complaint => sheet.TimeError(slot, complaint));
                if (known.Count < FitLimits.MaxValues)
                {
                    known[cell] = stamp;
                }
            }

            return stamp;
        };
    }

    private double PositionOf(DateTime date) => ((hasClock ? date : date.Date) - DayZero).TotalDays;

    /// <summary>The numbers may be dates: 20240131, or a spreadsheet's day numbers from 1927 to 2119.</summary>
    private (Func<int, double> PositionIn, bool AreDates) ReadNumbers(IEnumerable<int> slots, DataOptions options)
    {
        if (slots.All(slot => Compact(sheet.TimeCells[slot]) is not null))
        {
            return (slot => PositionOf(Compact(sheet.TimeCells[slot])!.Value), true);
        }

        Func<int, double?> numberIn = sheet.TimeColumn is { } column
            ? sheet.Table.NumberByRow(column)
            : slot => NumberText.Parse(sheet.TimeCells[slot], DecimalMark.Point) ?? NumberText.Parse(sheet.TimeCells[slot], DecimalMark.Comma);
        double TimeIn(int slot) => numberIn(slot) ?? throw sheet.TimeError(slot, "is not a time.");

        WeekNumbers.RefuseNewYear(sheet, slots, TimeIn);
        bool datesAreMeant = new[] { options.Start, options.From, options.To }.Any(text => DateText.IsDate(text))
            || sheet.TimeColumn is not { } named || Names.Key(sheet.Table.Header[named]).Contains("dat", StringComparison.Ordinal);
        return (TimeIn, datesAreMeant && slots.All(slot => TimeIn(slot) is > 10_000 and < 80_000));
    }
}
