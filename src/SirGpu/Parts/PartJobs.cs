namespace SirGpu.Parts;

/// <summary>Runs ensembles and sweeps with checkpoints and in shards. Options are <see cref="EnsembleOptions"/> or <see cref="SweepOptions"/>.</summary>
internal static class PartJobs
{
    /// <summary>Starts, resumes or extends an ensemble. Rows from before reach the sink again. Without a seed, the checkpoint's is used.</summary>
    public static EnsembleResult RunEnsemble(Model model, EnsembleOptions options, string checkpoint, IProgress<JobProgress>? progress = null, CancellationToken cancellation = default) => throw new NotImplementedException();

    /// <summary>Starts or resumes a sweep. Rows from before reach the sink again. Without a seed, the checkpoint's is used.</summary>
    public static SweepResult Sweep(Model model, SweepOptions options, string checkpoint, IProgress<JobProgress>? progress = null, CancellationToken cancellation = default) => throw new NotImplementedException();

    /// <summary>
    /// Computes one shard, unless the part is already there. The part appears whole or not at all, except when it is its
    /// own checkpoint. Sinks are not called: an ensemble's per-run rows go into the part if it has a sink for them.
    /// </summary>
    public static JobReport RunShard(Model model, JobOptions options, Shard shard, string part, string? checkpoint = null, IProgress<JobProgress>? progress = null, CancellationToken cancellation = default) => throw new NotImplementedException();

    /// <summary>Checks the job without running it, and gives what identifies its parts.</summary>
    public static JobIdentity Identify(Model model, JobOptions options) => throw new NotImplementedException();

    /// <summary>How far a shard's file has come. A damaged file, or one of another job or shard, is an <see cref="InputException"/>.</summary>
    public static PartStatus StatusOf(string path, JobIdentity job, Shard shard) => throw new NotImplementedException();

    /// <summary>The seed of the job that a part or checkpoint belongs to, if it has one.</summary>
    public static ulong? SeedOf(string path) => throw new NotImplementedException();
}

/// <summary>Everything that a job's result depends on.</summary>
internal sealed class JobIdentity
{
    /// <summary>The number of simulations.</summary>
    public long Items => throw new NotImplementedException();

    /// <summary>The seed, if anything in the job is random.</summary>
    public ulong? Seed => throw new NotImplementedException();
}

/// <summary>All the shards of one job, checked and in order.</summary>
internal sealed class PartSet
{
    public bool IsSweep => throw new NotImplementedException();

    /// <summary>Whether an ensemble's parts hold per-run rows.</summary>
    public bool HasPerRunRows => throw new NotImplementedException();

    /// <summary>Refuses, by name, a part that is missing, repeated, unfinished, damaged, of another job or of a newer format.</summary>
    public static PartSet Open(IReadOnlyList<string> paths) => throw new NotImplementedException();

    public EnsembleResult MergeEnsemble(RowSink? perRun = null, CancellationToken cancellation = default) => throw new NotImplementedException();

    public SweepResult MergeSweep(RowSink? rows = null, CancellationToken cancellation = default) => throw new NotImplementedException();
}
