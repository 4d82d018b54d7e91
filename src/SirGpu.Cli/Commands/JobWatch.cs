using System.CommandLine;
using SirGpu.Cli.Display;
using SirGpu.Cli.Hosting;
using SirGpu.Cli.Options;

namespace SirGpu.Cli.Commands;

/// <summary>
/// Tells standard error about a job: its backend and the command that repeats it before the first run, so that a failed
/// or interrupted job has them too, and then its progress and warnings.
/// </summary>
internal sealed class JobWatch(Invocation call) : IProgress<JobProgress>
{
    private readonly List<JobReport> reports = [];
    private ProgressBar? bar;
    private string? backend;

    /// <summary>How many jobs the command runs. Options count as unused only if the last has started and none uses them.</summary>
    public int Jobs { get; init; } = 1;

    /// <summary>The seed in use, once a job with anything random in it has started.</summary>
    public ulong? Seed { get; private set; }

    public T Run<T>(Func<IProgress<JobProgress>, CancellationToken, T> job, Func<T, JobReport> reportOf)
    {
        try
        {
            T result = job(this, call.Cancellation);

            // A job that was already finished on disk may report no progress.
            Observe(reportOf(result));
            return result;
        }
        finally
        {
            bar?.Dispose();
            bar = null;
        }
    }

    public void Report(JobProgress value) => Observe(value.Report).Report(value.Done, value.Total);

    private ProgressBar Observe(JobReport report)
    {
        if (report.Backend != backend)
        {
            backend = report.Backend;
            call.Terminal.Note($"backend: {backend}");
        }

        bar ??= Start(report);
        call.Terminal.Warn(report.Warnings);
        return bar;
    }

    private ProgressBar Start(JobReport report)
    {
        reports.Add(report);
        bool drewSeed = Seed is null && report.Seed is not null && !call.Has(MethodOptions.Seed);
        Seed ??= report.Seed;
        if (reports.Count == 1 || drewSeed)
        {
            call.NoteRepeat(drewSeed ? [MethodOptions.Seed.Name, $"{Seed}"] : []);
        }

        if (reports.Count == Jobs)
        {
            MethodOptions.WarnOfUnused(call, [.. reports.Select(each => each.Method)]);
            Option[] forRandomJobs = Seed is null ? [MethodOptions.Seed, JobSettings.FirstRun] : [];
            call.WarnIfGiven($"on {report.Method.Name()}, which is deterministic", forRandomJobs);
        }

        return new ProgressBar(call.Terminal, "run", string.Join(' ', Advice(report)));
    }

    private IEnumerable<string> Advice(JobReport report)
    {
        if (BackendOptions.ReadBackend(call) is Backend.Scalar or Backend.Emulator)
        {
            yield return "--backend simd gives the same numbers sooner.";
        }

        yield return report.Method switch
        {
            Method.Agents => "Without a network, --method multinomial has the same law, at a cost that does not grow with the population.",
            Method.Gillespie => "In a large population, --method multinomial with a small --dt is much faster.",
            Method.Euler or Method.Rk4 => "--method dopri5 chooses its own steps, and usually needs far fewer.",
            Method.Dopri5 => "A larger --rtol is faster.",
            _ => "A larger --dt is faster, and less exact.",
        };

        if (call.Accepts(LongJob.Checkpoint) && !call.Has(LongJob.Checkpoint))
        {
            yield return "--checkpoint FILE lets it resume, and --slurm N spreads it over a cluster.";
        }
    }
}
