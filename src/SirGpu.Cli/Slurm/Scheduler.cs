using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;

namespace SirGpu.Cli.Slurm;

/// <summary>A pending or running job, or one task of an array.</summary>
internal sealed record QueuedJob(string Id, int? Index, string Script);

/// <summary>Slurm's commands.</summary>
internal sealed class Scheduler(Func<string, IReadOnlyList<string>, string> run)
{
    /// <summary>Under Slurm's default MaxArraySize of 1001.</summary>
    public const int UsualLargestIndex = 1000;

    public static Scheduler Installed { get; } = new(RunProgram);

    /// <summary>The largest index, counting from 1, that one array may use.</summary>
    public int LargestArrayIndex()
    {
        string[] words = run("scontrol", ["show", "config"]).Split([' ', '=', ',', '\n'], StringSplitOptions.RemoveEmptyEntries);
        int largest = Math.Min(Setting("MaxArraySize") - 1 ?? UsualLargestIndex, Setting("max_array_tasks") ?? int.MaxValue);
        return largest >= 1 ? largest : throw new JobFailedException("This cluster allows no job arrays. Submit jobs with --shard yourself.");

        int? Setting(string name) =>
            int.TryParse(words.SkipWhile(word => word != name).ElementAtOrDefault(1), CultureInfo.InvariantCulture, out int value) ? value : null;
    }

    /// <summary>This user's jobs in every partition, a line for each task.</summary>
    public IReadOnlyList<QueuedJob> Queue() =>
    [
        .. from line in run("squeue", ["--user", Environment.UserName, "--all", "--noheader", "--array", "--format", "%F %K %o"]).Split('\n')
           let fields = line.Split(' ', 3)
           where fields.Length == 3
           select new QueuedJob(fields[0], int.TryParse(fields[1], CultureInfo.InvariantCulture, out int index) ? index : null, fields[2]),
    ];

    /// <summary>Submits a script, to start when the other jobs have ended, and returns its id.</summary>
    public string Submit(string script, IReadOnlyCollection<string> after)
    {
        string answer = run("sbatch", ["--parsable", .. after.Count > 0 ? [Dependency(after)] : (string[])[], script]);

        // A site's plugins may print before the id, and the cluster's name may follow it.
        string id = answer.TrimEnd().Split('\n')[^1].Split(';')[0];
        return id.Length > 0 && id.All(char.IsAsciiDigit) ? id : throw new JobFailedException($"sbatch gave no job id for '{script}': {answer.Trim()}");
    }

    public void Cancel(string id) => run("scancel", [id]);

    /// <summary>
    /// After any end, not only success: a merge that waited for a failed array would stay in the queue for ever, even once
    /// another array had redone the task, whereas one that runs names the parts that are missing.
    /// </summary>
    public static string Dependency(IEnumerable<string> ids) => $"--dependency=afterany:{string.Join(':', ids)}";

    private static string RunProgram(string program, IReadOnlyList<string> arguments)
    {
        var start = new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true };

        // These would hide jobs from the listing, or override the scripts' own lines.
        foreach (string variable in start.Environment.Keys.Where(Interferes).ToList())
        {
            start.Environment.Remove(variable);
        }

        try
        {
            using Process process = Process.Start(start)!;
            Task<string> error = process.StandardError.ReadToEndAsync();
            string output = process.StandardOutput.ReadToEnd();
            process.WaitForExit();
            return process.ExitCode == 0 ? output : throw new JobFailedException($"{program} failed: {error.GetAwaiter().GetResult().Trim()}");
        }
        catch (Win32Exception exception)
        {
            throw new InputException($"Cannot start {program}. Use --slurm on a login node of a Slurm cluster, or add --dry-run to see the scripts.", exception);
        }
    }

    private static bool Interferes(string variable) =>
        variable.StartsWith("SQUEUE_", StringComparison.Ordinal) || variable.StartsWith("SCANCEL_", StringComparison.Ordinal)
        || variable is "SBATCH_ARRAY_INX" or "SBATCH_WAIT" or "SBATCH_OUTPUT" or "SBATCH_ERROR";
}
