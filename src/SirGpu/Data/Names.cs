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
        foreach (char letter in name)
        {
            (string plain, string accented) = Joins(letter);
            if (key.Length > 0 && plain.IndexOf(key[^1]) is >= 0 and int index)
            {
                key[^1] = accented[index];
            }
            else if (!char.IsWhiteSpace(letter) && letter is not ('_' or '\uFEFF' or '\u200B'))
            {
                key.Append(char.ToLowerInvariant(letter));
            }
        }

        return key.ToString();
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
