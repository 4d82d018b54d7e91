namespace SirGpu.Data;

/// <summary>Finds a text table's separator: the one that cuts the most lines into the same number of cells.</summary>
internal static class Separators
{
    private const int SampledLines = 200;

    /// <summary>In order of preference. A comma comes last, since it also occurs inside numbers.</summary>
    private const string Delimiters = "\t;|,";

    /// <summary>A space stands for any run of spaces and tabs.</summary>
    public static char Detect(string text, HeaderRow header)
    {
        if (text.AsSpan(0, Math.Min(6, text.Length)) is ['s', 'e', 'p', '=', var declared, '\n'] && Delimiters.Contains(declared))
        {
            return declared;
        }

        List<string> lines = Sample(text);
        if (lines.Count == 0)
        {
            return ',';
        }

        char best = Delimiters.MaxBy(delimiter => Agreement(lines, line => line.AsSpan().Count(delimiter)));
        int agreement = Agreement(lines, line => line.AsSpan().Count(best));
        int bySpaces = Agreement(lines, line => Words(line).Length - 1);
        bool mayBeDecimal = best == ',' && lines.All(HasCommasInNumbersOnly);
        if (2 * lines.Count(line => line.Contains(best)) >= lines.Count && !(bySpaces == lines.Count && bySpaces > agreement && (mayBeDecimal || best == '\t')))
        {
            bool isOneColumn = header == HeaderRow.Required && mayBeDecimal && !lines[0].Contains(',')
                && !text.StartsWith('#') && lines.Skip(1).All(line => NumberText.IsNumber(line));
            return isOneColumn ? CellGrid.NoSeparator : best;
        }

        // A lone column of names may hold spaces.
        bool hasNumbers = lines.Any(line => Words(line).Any(word => NumberText.IsNumber(word)));
        bool isSpaced = 2 * lines.Count(line => Words(line).Length > 1) > lines.Count && (hasNumbers || header != HeaderRow.Required);
        return isSpaced ? ' ' : agreement > 0 ? best : CellGrid.NoSeparator;
    }

    /// <summary>The first lines that are neither empty nor comments, each quoted stretch cut down to one letter.</summary>
    private static List<string> Sample(string text)
    {
        List<string> lines = [];
        foreach (Range range in text.AsSpan().Split('\n'))
        {
            ReadOnlySpan<char> line = text.AsSpan(range);
            if (!line.IsWhiteSpace() && !TableLayout.IsComment(line.Trim()))
            {
                string[] parts = line[..Math.Min(line.Length, DelimitedText.MaxRowLength)].ToString().Split('"');
                lines.Add(string.Join('q', parts.Where((_, index) => index % 2 == 0 || index == parts.Length - 1)));
            }

            if (lines.Count == SampledLines || range.End.GetOffset(text.Length) > DelimitedText.MaxRowLength)
            {
                break;
            }
        }

        return lines;
    }

    /// <summary>How many lines share the most common count above 0.</summary>
    private static int Agreement(List<string> lines, Func<string, int> count) =>
        lines.Select(count).Where(found => found > 0).CountBy(found => found).Select(same => same.Value).DefaultIfEmpty().Max();

    private static string[] Words(string line) => line.Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries);

    private static bool HasCommasInNumbersOnly(string line) => Words(line).All(word => !word.Contains(',') || NumberText.IsNumber(word));
}
