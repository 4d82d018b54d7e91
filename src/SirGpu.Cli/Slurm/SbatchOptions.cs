using System.Globalization;

namespace SirGpu.Cli.Slurm;

/// <summary>The user's own options for sbatch, by their long names.</summary>
internal sealed class SbatchOptions
{
    private static readonly Dictionary<char, string> LongNames = new()
    {
        ['A'] = "account",
        ['a'] = "array",
        ['b'] = "begin",
        ['C'] = "constraint",
        ['c'] = "cpus-per-task",
        ['d'] = "dependency",
        ['e'] = "error",
        ['G'] = "gpus",
        ['H'] = "hold",
        ['J'] = "job-name",
        ['M'] = "clusters",
        ['N'] = "nodes",
        ['n'] = "ntasks",
        ['o'] = "output",
        ['p'] = "partition",
        ['q'] = "qos",
        ['t'] = "time",
        ['w'] = "nodelist",
        ['x'] = "exclude",
    };

    private static readonly Dictionary<string, string> Reserved = new()
    {
        ["array"] = "--slurm sets the array. To limit how many tasks run at once, write array=%20.",
        ["wait"] = "Use --wait, which also waits for the merge.",
        ["test-only"] = "Use --dry-run.",
        ["wrap"] = "The job has a script of its own.",
        ["chdir"] = "The tasks run in the folder where sirgpu is called.",
        ["output"] = "The logs go into the job's folder.",
        ["error"] = "The logs go into the job's folder.",
        ["clusters"] = "Set SLURM_CLUSTERS instead, so that the queue can be read as well.",
    };

    /// <summary>The merge needs one core and no GPU, and has a dependency of its own.</summary>
    private static readonly string[] NotForMerge =
        ["gres", "gres-flags", "cpus-per-task", "mincpus", "exclusive", "ntasks", "nodes", "dependency", "hold", "begin"];

    private readonly List<(string Name, string? Value)> options = [];

    /// <summary>Reads partition=gpu, --partition=gpu, "--partition gpu" and "-p gpu". One text may hold several with dashes.</summary>
    public SbatchOptions(IEnumerable<string> texts)
    {
        foreach ((string name, string? value) in texts.SelectMany(Separate).Select(Parse))
        {
            if (name == "array" && value is ['%', .. string most] && int.TryParse(most, NumberStyles.None, CultureInfo.InvariantCulture, out int count) && count > 0)
            {
                Throttle = value;
            }
            else if (Reserved.TryGetValue(name, out string? remedy))
            {
                throw new InputException($"The sbatch option --{name} cannot be passed on. {remedy}");
            }
            else
            {
                options.Add((name, value));
            }
        }
    }

    /// <summary>What to append to an array's indices to limit how many run at once.</summary>
    public string Throttle { get; } = "";

    public IEnumerable<(string Name, string? Value)> All => options;

    public IEnumerable<(string Name, string? Value)> ForMerge =>
        options.Where(option => !NotForMerge.Contains(option.Name) && !option.Name.Contains("gpu", StringComparison.Ordinal));

    private static IEnumerable<string> Separate(string text)
    {
        int start = 0;
        for (int next = 1; next < text.Length; next++)
        {
            if (text.AsSpan(next) is [' ', '-', char first, ..] && (first == '-' || char.IsAsciiLetter(first)))
            {
                yield return text[start..next].Trim();
                start = next;
            }
        }

        yield return text[start..].Trim();
    }

    private static (string Name, string? Value) Parse(string text)
    {
        if (text is ['-', not '-' and char letter, .. string rest])
        {
            return LongNames.TryGetValue(letter, out string? longName)
                ? (longName, rest.Length == 0 ? null : Unquote(rest.TrimStart(' ', '=')))
                : throw new InputException($"Cannot read the sbatch option '{text}'. Use its long name, as in --sbatch partition=gpu.");
        }

        string[] halves = text.TrimStart('-').Split(['=', ' '], 2);
        return halves[0].Length > 0 && halves[0].All(c => char.IsAsciiLetterLower(c) || char.IsAsciiDigit(c) || c == '-')
            ? (halves[0], halves.Length == 1 ? null : Unquote(halves[1].Trim()))
            : throw new InputException($"Cannot read the sbatch option '{text}'. Write NAME=VALUE, as in --sbatch partition=gpu.");
    }

    /// <summary>Quotes copied from a script of the user's are not part of the value.</summary>
    private static string Unquote(string value) =>
        value is ['"' or '\'', .. string inner, char last] && last == value[0] && !inner.Contains(last, StringComparison.Ordinal) ? inner : value;
}
