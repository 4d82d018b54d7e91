using System.Runtime.InteropServices;
using nietras.SeparatedValues;

namespace SirGpu.Data;

/// <summary>Splits text into cells.</summary>
internal static class DelimitedText
{
    /// <summary>Far above any real row, and below the length at which the splitter gives up.</summary>
    public const int MaxRowLength = 4_000_000;

    public static CellGrid Split(string path, string text, HeaderRow header)
    {
        char separator = Separators.Detect(text, header);
        if (separator == ' ')
        {
            text = text.Replace('\t', ' ');
        }

        int rows = text.AsSpan().Count('\n') + 1;
        var grid = new CellGrid(path, text, separator, rows, separator == ' ' ? 2 * rows : rows + text.AsSpan().Count(separator));
        using var source = new StringReader(text);
        int line = 1;
        try
        {
            // A text with one column holds no tab, or that would be its separator.
            using SepReader reader = new SepReaderOptions(new Sep(separator == CellGrid.NoSeparator ? '\t' : separator))
            {
                HasHeader = false,
                DisableColCountCheck = true,
                DisableQuotesParsing = !HasQuotedCell(text, separator),
            }.From(source);
            List<int> starts = [];
            int position = 0;
            foreach (SepReader.Row row in reader)
            {
                if (row.Span.Length > MaxRowLength)
                {
                    throw TooLong(null);
                }

                starts.Clear();
                for (int column = 0; column < row.ColCount; column++)
                {
                    ReadOnlySpan<char> cell = row[column].Span;
                    if (cell.Contains('\n') && !IsQuoted(cell.Trim()))
                    {
                        throw new InputException($"{path}:{line}: a quotation mark is not closed. Remove it, or put the cell in quotes and double it.");
                    }

                    if (separator != ' ' || !cell.IsEmpty)
                    {
                        starts.Add(position);
                    }

                    position += cell.Length + 1;
                }

                grid.Add(line, CollectionsMarshal.AsSpan(starts), position - 1);
                line += row.Span.Count('\n') + 1;
            }
        }
        catch (NotSupportedException error)
        {
            throw TooLong(error);
        }

        return grid;

        InputException TooLong(Exception? cause) =>
            new($"{path}:{line}: the row is past the limit of {MaxRowLength} characters. Look for a quotation mark that is not closed.", cause);
    }

    /// <summary>Whether the quotes are a pair around the whole cell, with any inside doubled.</summary>
    private static bool IsQuoted(ReadOnlySpan<char> cell) => cell is ['"', .. var inside, '"'] && inside.Count('"') == 2 * inside.Count("\"\"");

    /// <summary>Without a quoted cell, a quotation mark is a character like any other.</summary>
    private static bool HasQuotedCell(string text, char separator)
    {
        for (int quote = text.IndexOf('"'); quote >= 0; quote = text.IndexOf('"', quote + 1))
        {
            ReadOnlySpan<char> before = separator == ' ' ? text.AsSpan(0, quote) : text.AsSpan(0, quote).TrimEnd(' ');
            if (before.IsEmpty || before[^1] == '\n' || before[^1] == separator)
            {
                return true;
            }
        }

        return false;
    }
}
