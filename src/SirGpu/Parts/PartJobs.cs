using SirGpu.Ensembles;
using SirGpu.Jobs;
using SirGpu.Sweeps;

namespace SirGpu.Parts;

internal enum PartStatus
{
    Missing,

    /// <summary>A good checkpoint of this shard, or a file that another process is writing.</summary>
    Unfinished,
    Complete,
}

/// <summary>Runs ensembles and sweeps with checkpoints and in shards. Options are <see cref="EnsembleOptions"/> or <see cref="SweepOptions"/>.</summary>
internal static class PartJobs
{
    /// <summary>Starts, resumes or extends an ensemble. Rows from before reach the sink again. Without a seed, the checkpoint's is used.</summary>
    public static EnsembleResult RunEnsemble(
        Model model, EnsembleOptions options, string checkpoint, IProgress<JobProgress>? progress = null, CancellationToken cancellation = default)
    {
        using var job = EnsembleJob.Prepare(model, options with { Seed = options.Seed ?? SeedOf(checkpoint, cancellation) });
        return job.Collect(sinks => Resume(job, checkpoint, sinks, progress, cancellation));
    }

    /// <summary>Starts or resumes a sweep. Rows from before reach the sink again. Without a seed, the checkpoint's is used.</summary>
    public static SweepResult Sweep(
        Model model, SweepOptions options, string checkpoint, IProgress<JobProgress>? progress = null, CancellationToken cancellation = default)
    {
        using var job = SweepJob.Prepare(model, options with { Seed = options.Seed ?? SeedOf(checkpoint, cancellation) });
        return job.Collect(sinks => Resume(job, checkpoint, sinks, progress, cancellation));
    }

    /// <summary>
    /// Computes one shard, unless the part is already there. The part appears whole or not at all, except when it is its
    /// own checkpoint. Sinks are not called: an ensemble's per-run rows go into the part if it has a sink for them.
    /// </summary>
    public static JobReport RunShard(
        Model model, JobOptions options, Shard shard, string part, string? checkpoint = null, IProgress<JobProgress>? progress = null, CancellationToken cancellation = default)
    {
        using DivisibleJob job = Prepare(model, options, shard);
        Require.That(
            options.Seed is not null || !job.Setup.IsRandom,
            $"A shard needs a seed, the same for every shard of the job. Give one, such as {job.Setup.Seed}.");
        using PartRun run = new(job, shard, PartDisk.Real);
        if (File.Exists(part) || (checkpoint is not null && SamePlace(checkpoint, part)))
        {
            run.OpenCheckpoint(part, new(), cancellation);
        }
        else if (checkpoint is null)
        {
            run.OpenDraft(part);
        }
        else
        {
            PartWriter.Draft(part, PartDisk.Real).Dispose();
            run.OpenCheckpoint(checkpoint, new(), cancellation);
        }

        run.Finish(new(), progress, cancellation);
        run.Deliver(part);
        return run.Report;
    }

    /// <summary>Checks the job without running it, and gives what identifies its parts. It needs none of the job's hardware.</summary>
    public static JobIdentity Identify(Model model, JobOptions options)
    {
        using DivisibleJob job = Prepare(model, options with { Compute = new() { Backend = Backend.Scalar } }, Shard.Whole);
        return JobIdentity.Of(job);
    }

    /// <summary>How far a shard's file has come. A damaged file, or one of another job or shard, is an <see cref="InputException"/>.</summary>
    public static PartStatus StatusOf(string path, JobIdentity job, Shard shard)
    {
        try
        {
            return !File.Exists(path) ? PartStatus.Missing : PartReader.Use(path, part =>
            {
                part.RequireOf(job, shard);
                return part.Progress.IsComplete ? PartStatus.Complete : PartStatus.Unfinished;
            });
        }
        catch (InputException error) when (PartDisk.IsInUse(error.InnerException))
        {
            return PartStatus.Unfinished;
        }
    }

    private static ulong? SeedOf(string checkpoint, CancellationToken cancellation) =>
        File.Exists(checkpoint) ? PartReader.Use(checkpoint, part => part.Job.Seed, cancellation) : null;

    private static bool SamePlace(string first, string second) => first.Length > 0 && second.Length > 0 && Path.GetFullPath(first) == Path.GetFullPath(second);

    private static DivisibleJob Prepare(Model model, JobOptions options, Shard shard) => options switch
    {
        EnsembleOptions ensemble => EnsembleJob.Prepare(model, ensemble, shard.Count),
        SweepOptions sweep => SweepJob.Prepare(model, sweep, shard.Count),
        _ => throw new InputException("Only ensembles and sweeps can be run in shards."),
    };

    private static JobReport Resume(DivisibleJob job, string checkpoint, Sinks sinks, IProgress<JobProgress>? progress, CancellationToken cancellation)
    {
        using PartRun run = new(job, Shard.Whole, PartDisk.Real);
        run.OpenCheckpoint(checkpoint, sinks, cancellation);
        run.Finish(sinks, progress, cancellation);
        return run.Report;
    }
}
