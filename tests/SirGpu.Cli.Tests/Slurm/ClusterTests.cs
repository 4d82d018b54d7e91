using System.Diagnostics;

namespace SirGpu.Cli.Tests.Slurm;

/// <summary>Runs against the private Slurm of .ci/slurm, and never against a cluster that merely happens to be there.</summary>
public sealed class ClusterTests : IDisposable
{
    /// <summary>Means something to sh, to a line of sbatch options and to a pattern for log files.</summary>
    private const string Awkward = "it's 5%j \"a\" #1 $(touch b);*";

    private const string Job = "run flu.epi --runs 400 --quantiles 0.1,0.9";

    private readonly ScratchFolder scratch = new();
    private readonly string? configuration = Environment.GetEnvironmentVariable("SIRGPU_TEST_SLURM");

    private string Folder => scratch.PathOf(Awkward);

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void An_array_with_a_killed_task_is_completed_by_a_second_call_and_equals_one_process()
    {
        Assert.SkipWhen(configuration is null, "No private Slurm: run `.ci/slurm start FOLDER` and set SIRGPU_TEST_SLURM to FOLDER/slurm.conf.");
        Directory.CreateDirectory(Folder);
        string model = Path.Combine(Folder, "flu.epi");
        string result = $"{Awkward}.csv";
        string parts = Path.Combine(Folder, $"{result}.slurm");
        File.WriteAllText(model, Model.Load("sir").Text);

        // Four tasks need two arrays on this cluster.
        Outcome SubmitHeld() => Tool($"{Job} --slurm 4 --sbatch hold --sbatch", $"comment={Awkward}\\", "--out", result).Succeeded();
        SubmitHeld();
        Assert.Contains("Nothing to submit", SubmitHeld().Error);
        string[] queued = [.. Lines("squeue", "--noheader", "--array", "--name=sirgpu", "--format=%i").OrderBy(id => id.Length).ThenBy(id => id)];
        Assert.Equal(4, queued.Length);
        Assert.Equal([$"{Awkward}\\"], Lines("squeue", "--noheader", "--format=%k").Distinct());

        // With a pipe in place of its model, the second task runs until it is killed.
        File.Move(model, $"{model}.kept");
        Lines("mkfifo", model);
        Lines("scontrol", "release", queued[1]);
        Until(() => File.Exists(Path.Combine(parts, "task-2.log")));
        Lines("scancel", "--full", "--signal=KILL", queued[1]);
        Until(() => Lines("squeue", "--noheader", "--array").Length == 4);
        File.Move($"{model}.kept", model, overwrite: true);
        Lines("scontrol", "release", $"{queued[0]},{queued[2]},{queued[3]}");
        Until(() => Lines("squeue", "--noheader").Length == 0);
        Assert.Equal(["1-of-4.part", "3-of-4.part", "4-of-4.part"], Directory.GetFiles(parts, "*.part").Select(Path.GetFileName).Order());
        Assert.Contains("missing", File.ReadAllText(Path.Combine(parts, "merge.log")));
        Assert.False(File.Exists(Path.Combine(Folder, result)));

        Assert.Contains("Submitted 1 of 4 tasks", Tool($"{Job} --slurm 4 --wait --out", result).Succeeded().Error);

        Tool($"{Job} --out alone.csv --seed", File.ReadAllText(Path.Combine(parts, "seed")).Trim()).Succeeded();
        Assert.Equal(File.ReadAllBytes(Path.Combine(Folder, "alone.csv")), File.ReadAllBytes(Path.Combine(Folder, result)));
        Assert.Equal(["alone.csv", "flu.epi", result, $"{result}.slurm"], Directory.GetFileSystemEntries(Folder).Select(Path.GetFileName).Order());
    }

    /// <summary>The deadline only keeps a broken run from hanging.</summary>
    private static void Until(Func<bool> condition)
    {
        for (int tries = 0; !condition(); tries++)
        {
            Assert.True(tries < 1200, "Slurm did not get there.");
            Thread.Sleep(100);
        }
    }

    private Outcome Tool(string words, params string[] further) => Finish(Sirgpu.StartInfo(Folder, words, further));

    private string[] Lines(string program, params string[] arguments) =>
        Finish(new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true })
            .Succeeded().Output.Split('\n', StringSplitOptions.RemoveEmptyEntries);

    private Outcome Finish(ProcessStartInfo start)
    {
        start.Environment["SLURM_CONF"] = configuration;
        return Sirgpu.Finish(Process.Start(start));
    }
}
