using System.CommandLine;
using System.Globalization;
using SirGpu.Cli.Hosting;
using SirGpu.Cli.Options;
using SirGpu.Data;
using SirGpu.Fitting;

namespace SirGpu.Cli.Fitting;

/// <summary>The data of a fit, and how to read it.</summary>
internal static class DataFileOptions
{
    private static readonly Option<string[]> Match = Declare.Repeated(
        "--match", "NAME=COLUMN", "Fits a compartment, 'let' name or transition to a column. Repeats. Default: columns named as in the model.");

    private static readonly Option<string[]> Cumulative = Declare.Repeated("--cumulative", "COLUMN", "A running total, whose increases are fitted. Repeats.");
    private static readonly Option<string[]> Weight = Declare.Repeated("--weight", "NAME=W", "Weights a matched series by a number, or by a column. Repeats.");
    private static readonly Option<string> Time = Declare.Value("--time", "COLUMN", "The column of times or dates. Default: found by its name or contents.");
    private static readonly Option<string> Start = Declare.Value("--start", "DATE", "The date of t = 0. Default: the first row used.");
    private static readonly Option<string> From = Declare.Value("--from", "DATE", "The first date or time to use.");
    private static readonly Option<string> To = Declare.Value("--to", "DATE", "The last date or time to use.");
    private static readonly Option<string[]> Where = Declare.Repeated("--where", "COLUMN=VALUE", "Uses only the rows with this value. Repeats.");
    private static readonly Option<bool> Sum = Declare.Flag("--sum", "Adds up rows that have the same time.");
    private static readonly Option<string> Dates = Declare.Value("--dates", "ORDER", "day-first or month-first, if the file leaves it open.");
    private static readonly Option<string> Mark = Declare.Value("--decimal", "MARK", "point or comma, if the file leaves it open.");
    private static readonly Option<string> CodePage = Declare.Value("--encoding", "NAME", "The code page of a file that is not Unicode, such as windows-1251.");
    private static readonly Option<string> Sheet = Declare.Value("--sheet", "NAME", "The sheet of a workbook. Default: the first.");

    public static Argument<string> File { get; } = new("DATA") { Description = "A table: CSV, TSV, space-separated text or an Excel workbook." };

    public static IReadOnlyList<Option> All { get; } = [Match, Cumulative, Weight, Time, Start, From, To, Where, Sum, Dates, Mark, CodePage, Sheet];

    public static Observations Load(Invocation call, Model model)
    {
        var format = new TableFormat
        {
            DateOrder = call.Choice(Dates, ("day-first", DateOrder.DayFirst), ("month-first", DateOrder.MonthFirst)),
            DecimalMark = call.Choice(Mark, ("point", DecimalMark.Point), ("comma", DecimalMark.Comma)),
            Encoding = call.Get(CodePage),
            Sheet = call.Get(Sheet),
        };
        call.Files.Protect(call.Get(File));
        Table table = ObservationReader.ReadTable(call.Get(File), format);

        // What was left out may explain an error below.
        call.Terminal.Warn(table.Warnings);
        var options = new DataOptions
        {
            Matches = ReadMatches(call, model, table),
            TimeColumn = call.Get(Time),
            Start = call.Get(Start),
            From = call.Get(From),
            To = call.Get(To),
            Where = [.. call.All(Where).Select(ReadFilter)],
            SumRepeats = call.Has(Sum),
            Format = format,
        };
        return new ObservationReader(table, options).Read();
    }

    /// <summary>The value may be empty, as the province of a whole country is.</summary>
    private static (string, string) ReadFilter(string text) => text.Split('=', 2) is [{ Length: > 0 } column, var value]
        ? (column, value)
        : throw new InputException($"{Where.Name} takes {Where.HelpName}, not '{text}'.");

    private static List<SeriesMatch> ReadMatches(Invocation call, Model model, Table table)
    {
        List<SeriesMatch> matches = [.. call.Pairs(Match).Select(pair => new SeriesMatch(pair.Name, pair.Value))];
        if (matches.Count == 0)
        {
            matches.AddRange(model.Definition.Names
                .Where(known => FitProblem.CanBeMatched(known.Value) && table.Header.Contains(known.Key) && known.Key != call.Get(Time))
                .Select(known => new SeriesMatch(known.Key, known.Key))
                .OrderBy(match => table.Column(match.Column)));
            if (matches.Count == 0)
            {
                return matches;
            }

            call.Terminal.Note($"matched by name: {string.Join(", ", matches.Select(match => match.Name))}");
        }

        foreach (string column in call.All(Cumulative))
        {
            int index = IndexOf(matches, column, Cumulative);
            matches[index] = matches[index] with { IsCumulative = true };
        }

        foreach ((string name, string weight) in call.Pairs(Weight))
        {
            int index = IndexOf(matches, name, Weight);
            matches[index] = double.TryParse(weight.Replace(',', '.'), NumberStyles.Float, CultureInfo.InvariantCulture, out _)
                ? matches[index] with { Weight = Values.Number(weight, $"{Weight.Name} {name}") }
                : matches[index] with { WeightColumn = weight };
        }

        return matches;
    }

    /// <summary>A series goes by its column or by its name in the model.</summary>
    private static int IndexOf(List<SeriesMatch> matches, string name, Option option)
    {
        int index = matches.FindIndex(match => Names.Same(match.Column, name));
        index = index >= 0 ? index : matches.FindIndex(match => match.Name == name.Trim());
        return index >= 0
            ? index
            : throw new InputException($"{option.Name} names '{name}', which no {Match.Name} uses. {Suggestions.For(name, matches.Select(match => match.Column))}");
    }
}
