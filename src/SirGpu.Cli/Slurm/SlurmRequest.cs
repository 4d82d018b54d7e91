namespace SirGpu.Cli.Slurm;

/// <summary>An ensemble or a sweep, to be run as a Slurm job array.</summary>
internal sealed record SlurmRequest
{
    public required int Tasks { get; init; }

    public required Model Model { get; init; }

    /// <summary>The job as each task will understand it. Without a seed, one is drawn and kept for later calls.</summary>
    public required JobOptions Options { get; init; }

    /// <summary>The words after <c>sirgpu</c> that describe the job, without its seed, its outputs and the options for Slurm.</summary>
    public required IReadOnlyList<string> JobArguments { get; init; }

    /// <summary>The merged result. The job's own files go into a folder beside it.</summary>
    public required string Out { get; init; }

    /// <summary>Further options of the merge, such as a plot.</summary>
    public IReadOnlyList<string> MergeArguments { get; init; } = [];

    public IReadOnlyList<string> SbatchOptions { get; init; } = [];

    public IReadOnlyList<string> MergeSbatchOptions { get; init; } = [];

    public bool Wait { get; init; }

    public bool PrintOnly { get; init; }
}
