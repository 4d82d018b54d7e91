using System.Collections;
using SirGpu.Data;

namespace SirGpu.Fitting;

/// <summary>Reads the matched series of a table, each in order of time and with one value for each time.</summary>
internal sealed class ObservationReader(Table table, DataOptions options)
{
    private readonly List<string> warnings = [.. table.Warnings];

    public static Table ReadTable(string path, TableFormat format) => Table.Read(path, new TableOptions { Format = format });

    public Observations Read()
    {
        if (options.Matches.Count == 0)
        {
            throw new InputException($"Say which column of {table.Path} the model should follow, as --match NAME=COLUMN with the name of a compartment or transition. "
                + Suggestions.For("", table.Header.Select(name => Names.Printable(name))));
        }

        try
        {
            return Read(new DataSheet(table, options));
        }
        catch (OutOfMemoryException error)
        {
            throw TextFile.PastMemory(table.Path, error);
        }
    }

    private static IEnumerable<int> SlotsOf(DataSheet sheet, IEnumerable<Reading> readings)
    {
        var isUsed = new BitArray(sheet.TimeCells.Count);
        foreach (Reading reading in readings)
        {
            isUsed[reading.Slot] = true;
        }

        return Enumerable.Range(0, isUsed.Length).Where(isUsed.Get);
    }

    /// <summary>The readings within the span, and those before it that a running total may start from. Too many are refused as they come.</summary>
    private static List<Reading> Keep(IEnumerable<Reading> readings, TimeAxis axis, (double From, double To) span, bool isCumulative)
    {
        List<Reading> kept = [];
        HashSet<double> times = [];
        foreach (Reading reading in readings)
        {
            double time = axis[reading.Slot];
            if (time <= span.To && (time >= span.From || isCumulative))
            {
                kept.Add(reading with { Time = time });
                if (time >= span.From && times.Add(time))
                {
                    FitLimits.CheckValues(times.Count);
                }
            }
        }

        return kept;
    }

    private Observations Read(DataSheet sheet)
    {
        warnings.AddRange(sheet.NearMisses());
        IEnumerable<Reading>[] readings = [.. options.Matches.Select(match => ReadPresent(sheet, match))];
        IEnumerable<int> slots = SlotsOf(sheet, readings.SelectMany(series => series));
        var axis = new TimeAxis(sheet, slots, options, warnings);
        double from = axis.Read(options.From, "--from") ?? double.NegativeInfinity;
        double to = axis.Read(options.To, "--to", isEnd: true) ?? double.PositiveInfinity;
        List<Reading>[] kept = [.. options.Matches.Select((match, i) => Keep(readings[i], axis, (from, to), match.IsCumulative))];
        IEnumerable<Reading> used = kept.SelectMany(series => series).Where(reading => reading.Time >= from);
        if (!used.Any())
        {
            throw new InputException($"{table.Path} has no row between --from and --to. Its times run from "
                + $"{Names.Quote(sheet.TimeCells[slots.MinBy(slot => axis[slot])])} to {Names.Quote(sheet.TimeCells[slots.MaxBy(slot => axis[slot])])}.");
        }

        Reading earliest = used.MinBy(reading => reading.Time);
        (double first, double last) = (earliest.Time, used.Max(reading => reading.Time));
        double start = axis.Read(options.Start, "--start") ?? (axis.HasDates ? first : 0);
        if (first < start)
        {
            throw new InputException($"{sheet.Place(earliest)}: the row lies before time 0. Give an earlier --start, or leave the row out with --from.");
        }

        if (options.Start is null && first - start > 2 * (last - first) && last > first)
        {
            warnings.Add($"{sheet.Place(earliest)}: the model starts at time 0, long before this first row. --start moves its start.");
        }

        ObservedSeries[] series = [.. options.Matches.Select((match, i) => ToSeries(sheet, match, kept[i], (start, from)))];
        return new(series) { Start = axis.HasDates ? TimeAxis.DateAt(start) : null, Warnings = [.. warnings.Distinct()] };
    }

    private IEnumerable<Reading> ReadPresent(DataSheet sheet, SeriesMatch match)
    {
        IEnumerable<Reading> readings = sheet.Read(match).Where(reading => !double.IsNaN(reading.Value) || !NumberText.IsMissing(sheet.TimeCells[reading.Slot]));
        return readings.Any(reading => !double.IsNaN(reading.Value))
            ? readings
            : throw new InputException($"{table.Path} has no values for {Names.Quote(match.Column)}. Fill them in, or match another column.");
    }

    private ObservedSeries ToSeries(DataSheet sheet, SeriesMatch match, List<Reading> readings, (double Start, double From) span)
    {
        List<Reading[]> used = [.. ByTime(time => time >= span.From)];
        List<Reading> merged = used.ConvertAll(same => Merge(sheet, same));
        int most = used.Select(same => same.Length).DefaultIfEmpty().Max();
        if (used.Find(same => same.Length < most) is { } fewer)
        {
            warnings.Add($"{sheet.Place(fewer[0])}: --sum adds {most} rows at some times, but only {fewer.Length} at this one.");
        }

        List<Reading> missing = merged.FindAll(reading => double.IsNaN(reading.Value));
        if (missing.Count > 0)
        {
            string others = missing.Count > 1 ? $", nor at {missing.Count - 1} more times" : "";
            warnings.Add($"{sheet.Place(missing[0])}: {Names.Quote(match.Column)} has no value here{others}. The fit uses the rest.");
        }

        Reading[]? earlier = match.IsCumulative
            ? ByTime(time => time < span.From).LastOrDefault(same => same.All(reading => !double.IsNaN(reading.Value)))
            : null;
        return new(match.Name, [.. merged.Select(TimeOf)], [.. merged.Select(reading => reading.Value)])
        {
            IsCumulative = match.IsCumulative,
            Weights = [.. merged.Select(reading => match.Weight * reading.Weight)],
            Places = [.. merged.Select(sheet.Place)],
            Baseline = earlier is null ? null : (TimeOf(earlier[0]), Merge(sheet, earlier).Value),
        };

        IEnumerable<Reading[]> ByTime(Func<double, bool> isWanted) =>
            readings.Where(reading => isWanted(reading.Time)).GroupBy(reading => reading.Time).OrderBy(same => same.Key).Select(same => same.ToArray());

        double TimeOf(Reading reading) => reading.Time - span.Start;
    }

    private Reading Merge(DataSheet sheet, Reading[] same)
    {
        if (same.Length > 1 && !options.SumRepeats)
        {
            string filter = sheet.FilterBetween(same[0].Row, same[1].Row) ?? "--where COLUMN=VALUE";
            throw new InputException(
                $"{sheet.Place(same[1])}: this time is also on line {table.Line(same[0].Row)}. Choose rows, as with {filter}, or add them up with --sum.");
        }

        return same[0] with { Value = same.Sum(reading => reading.Value), Weight = same.Average(reading => reading.Weight) };
    }
}
