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
            if (!char.IsWhiteSpace(letter) && letter is not ('_' or '\uFEFF' or '\u200B'))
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
}
