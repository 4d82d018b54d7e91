namespace SirGpu;

/// <summary>How far a job has come. It is reported before the first run, now and then, and after the last.</summary>
public sealed class JobProgress
{
    internal JobProgress(long done, long total, TimeSpan elapsed, TimeSpan? remaining, JobReport report) =>
        (Done, Total, Elapsed, Remaining, Report) = (done, total, elapsed, remaining, report);

    /// <summary>The simulations finished, counting those resumed from a checkpoint.</summary>
    public long Done { get; }

    /// <summary>The simulations in all: one for each run at each point or in each scenario.</summary>
    public long Total { get; }

    /// <summary>The time spent simulating in this call.</summary>
    public TimeSpan Elapsed { get; }

    /// <summary>An estimate of the time left, once there is a speed to go by.</summary>
    public TimeSpan? Remaining { get; }

    /// <summary>The job's settings, and its warnings so far.</summary>
    public JobReport Report { get; }
}
