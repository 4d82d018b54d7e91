using System.Text;

namespace SirGpu.Data;

/// <summary>Compares and shows the names and labels that people type.</summary>
internal static class Names
{
    private const int LongestShown = 40;

    /// <summary>Whether two names differ only in letter case, spaces and underscores.</summary>
    public static bool Same(string first, string second) => Key(first) == Key(second);

    public static string Key(string name)
    {
        var key = new StringBuilder(name.Length);
        foreach (char letter in Composed(name))
        {
            if (!char.IsWhiteSpace(letter) && letter is not ('_' or '\uFEFF' or '\u200B'))
            {
                key.Append(char.ToLowerInvariant(letter));
            }
        }

        return key.ToString();
    }

    /// <summary>The text with each accent joined to its letter. It is not copied if it has none apart.</summary>
    public static ReadOnlySpan<char> Composed(ReadOnlySpan<char> text)
    {
        if (!text.ContainsAnyInRange('\u0300', '\u036F'))
        {
            return text;
        }

        var joined = new StringBuilder(text.Length);
        foreach (char letter in text)
        {
            (string plain, string accented) = Joins(letter);
            if (joined.Length > 0 && plain.IndexOf(char.ToLowerInvariant(joined[^1])) is >= 0 and int index)
            {
                joined[^1] = char.IsUpper(joined[^1]) ? char.ToUpperInvariant(accented[index]) : accented[index];
            }
            else
            {
                joined.Append(letter);
            }
        }

        return joined.ToString();
    }

    /// <summary>A cell for a message: in quotes, short, and with nothing that a terminal would act on.</summary>
    public static string Quote(ReadOnlySpan<char> text) => $"'{Printable(text)}'";

    public static string Printable(ReadOnlySpan<char> text)
    {
        string shown = text.Length > LongestShown ? $"{text[..LongestShown]}..." : text.ToString();
        return string.Concat(shown.Select(letter => char.IsControl(letter) ? ' ' : letter));
    }

    /// <summary>
    /// The letters that an accent joins, and what they become; macOS writes the two apart. The runtime's own
    /// normalisation does nothing under invariant globalisation, which the tool uses.
    /// </summary>
    private static (string Plain, string Accented) Joins(char accent) => accent switch
    {
        '\u0300' => ("aeiou", "àèìòù"),
        '\u0301' => ("aceilnorsuyz", "áćéíĺńóŕśúýź"),
        '\u0302' => ("aceghijosuwy", "âĉêĝĥîĵôŝûŵŷ"),
        '\u0303' => ("ainou", "ãĩñõũ"),
        '\u0306' => ("aegiouи", "ăĕğĭŏŭй"),
        '\u0308' => ("aeiouyе", "äëïöüÿё"),
        '\u030A' => ("au", "åů"),
        '\u030C' => ("cdelnrstz", "čďěľňřšťž"),
        '\u0327' => ("cgklnrst", "çģķļņŗşţ"),
        '\u0328' => ("aeiu", "ąęįų"),
        _ => ("", ""),
    };
}
