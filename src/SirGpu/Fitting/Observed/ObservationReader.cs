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
            throw new InputException($"Say which column of {table.Path} the model should follow, such as --match I=COLUMN. "
                + Suggestions.For("", table.Header.Select(name => Names.Printable(name))));
        }

        var sheet = new DataSheet(table, options);
        warnings.AddRange(sheet.NearMisses());
        List<Reading>[] readings = [.. options.Matches.Select(match => ReadPresent(sheet, match))];
        var axis = new TimeAxis(sheet, [.. readings.SelectMany(series => series).Select(reading => reading.Slot).Distinct().Order()], options, warnings);
        double from = axis.Read(options.From, "--from") ?? double.NegativeInfinity;
        double to = axis.Read(options.To, "--to", isEnd: true) ?? double.PositiveInfinity;
        List<Reading> all = [.. readings.SelectMany(series => series).OrderBy(reading => axis[reading.Slot])];
        List<Reading> used = all.FindAll(reading => axis[reading.Slot] >= from && axis[reading.Slot] <= to);
        if (used.Count == 0)
        {
            throw new InputException(
                $"{table.Path} has no row between --from and --to. Its times run from {Names.Quote(sheet.TimeCells[all[0].Slot])} to {Names.Quote(sheet.TimeCells[all[^1].Slot])}.");
        }

        FitLimits.CheckValues(used.Select(reading => axis[reading.Slot]).Distinct().Take(FitLimits.MaxValues + 1).Count());
        (double first, double last) = (axis[used[0].Slot], axis[used[^1].Slot]);
        double start = axis.Read(options.Start, "--start") ?? (axis.HasDates ? first : 0);
        if (first < start)
        {
            throw new InputException($"{sheet.Place(used[0])}: the row lies before time 0. Give an earlier --start, or leave the row out with --from.");
        }

        if (options.Start is null && first - start > 2 * (last - first) && last > first)
        {
            warnings.Add($"{sheet.Place(used[0])}: the model starts at time 0, long before this first row. --start moves its start.");
        }

        ObservedSeries[] series = [.. options.Matches.Select((match, i) => ToSeries(sheet, axis, match, readings[i], (start, from, to)))];
        return new(series) { Start = axis.HasDates ? TimeAxis.DateAt(start) : null, Warnings = [.. warnings.Distinct()] };
    }

    private List<Reading> ReadPresent(DataSheet sheet, SeriesMatch match)
    {
        List<Reading> readings = sheet.Read(match);
        readings.RemoveAll(reading => double.IsNaN(reading.Value) && NumberText.IsMissing(sheet.TimeCells[reading.Slot]));
        return readings.Any(reading => !double.IsNaN(reading.Value))
            ? readings
            : throw new InputException($"{table.Path} has no values for {Names.Quote(match.Column)}. Fill them in, or match another column.");
    }

    private ObservedSeries ToSeries(DataSheet sheet, TimeAxis axis, SeriesMatch match, List<Reading> readings, (double Start, double From, double To) span)
    {
        List<Reading[]> used = [.. ByTime(time => time >= span.From && time <= span.To)];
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
            readings.Where(reading => isWanted(axis[reading.Slot])).GroupBy(reading => axis[reading.Slot]).OrderBy(same => same.Key).Select(same => same.ToArray());

        double TimeOf(Reading reading) => axis[reading.Slot] - span.Start;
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
