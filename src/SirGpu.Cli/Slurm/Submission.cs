using System.Text;
using SirGpu.Cli.Output;

namespace SirGpu.Cli.Slurm;

/// <summary>What a call has to do: write these files, submit these arrays, and put a new merge behind them and the queued ones.</summary>
internal sealed record Submission(
    JobFolder Folder,
    IReadOnlyList<(string Path, string Text)> Files,
    IReadOnlyList<TaskArray> Arrays,
    IReadOnlyList<string> QueuedArrays,
    IReadOnlyList<string> QueuedMerges)
{
    /// <summary>Returns the ids of the new arrays and of the merge.</summary>
    public (IReadOnlyList<string> Arrays, string Merge) Perform(Scheduler scheduler)
    {
        foreach (string stale in QueuedMerges)
        {
            scheduler.Cancel(stale);
        }

        File.Delete(Folder.MergedMark);
        File.Delete(Folder.MergeLog);
        foreach ((string path, string text) in Files)
        {
            using var file = new OutputFile(path, path);
            file.WriteText(text);
            file.Publish();
        }

        List<string> ids = [];
        try
        {
            foreach (TaskArray array in Arrays)
            {
                ids.Add(scheduler.Submit(Folder.ArrayScript(array.Offset), []));
            }

            return (ids, scheduler.Submit(Folder.MergeScript, [.. QueuedArrays, .. ids]));
        }
        catch (JobFailedException exception) when (ids.Count > 0)
        {
            throw new JobFailedException($"{exception.Message}\nJob {string.Join(", ", ids)} stays queued. Call again to submit the rest.", exception);
        }
    }

    /// <summary>A shell script that does what <see cref="Perform"/> does.</summary>
    public string ToScript()
    {
        var script = new StringBuilder("#!/bin/sh\nset -e\n");
        void Line(string line) => script.Append(line).Append('\n');
        foreach (string stale in QueuedMerges)
        {
            Line($"scancel {stale}");
        }

        Line($"mkdir -p {JobScripts.Quote(Folder.Root)}");
        Line($"rm -f {JobScripts.Quote(Folder.MergedMark)} {JobScripts.Quote(Folder.MergeLog)}");
        foreach ((string path, string text) in Files)
        {
            Line($"\ncat > {JobScripts.Quote(path)} <<'END'\n{text}END");
        }

        Line("");
        foreach (TaskArray array in Arrays)
        {
            Line($"array{array.Offset}=$(sbatch --parsable {JobScripts.Quote(Folder.ArrayScript(array.Offset))})");
        }

        string[] after = [.. QueuedArrays, .. Arrays.Select(array => $"${{array{array.Offset}%%;*}}")];
        Line($"sbatch {(after.Length > 0 ? $"\"{Scheduler.Dependency(after)}\" " : "")}{JobScripts.Quote(Folder.MergeScript)}");
        return script.ToString();
    }
}
