namespace SirGpu;

/// <summary>How a job was run: the defaults that it took, and what it has to warn of.</summary>
public sealed record JobReport
{
    /// <summary>The method.</summary>
    public required Method Method { get; init; }

    /// <summary>The end time.</summary>
    public required double Until { get; init; }

    /// <summary>The step, if the method has a fixed one.</summary>
    public double? Step { get; init; }

    /// <summary>The seed, if anything in the job is random.</summary>
    public ulong? Seed { get; init; }

    /// <summary>The backend in use, such as "simd (512-bit, 2 threads)".</summary>
    public required string Backend { get; init; }

    /// <summary>Reasons to doubt the result, each in whole sentences.</summary>
    public required IReadOnlyList<string> Warnings { get; init; }
}

/// <summary>How far a job has come. It is reported before the first run, now and then, and after the last.</summary>
/// <param name="Done">The simulations finished, counting those resumed from a checkpoint.</param>
/// <param name="Total">The simulations in all: one for each run at each point or in each scenario.</param>
/// <param name="Elapsed">The time spent simulating in this call.</param>
/// <param name="Remaining">An estimate of the time left, once there is a speed to go by.</param>
/// <param name="Report">The job's settings, and its warnings so far.</param>
public sealed record JobProgress(long Done, long Total, TimeSpan Elapsed, TimeSpan? Remaining, JobReport Report);
