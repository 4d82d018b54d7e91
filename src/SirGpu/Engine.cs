using SirGpu.Ensembles;
using SirGpu.Studies;
using SirGpu.Sweeps;

namespace SirGpu;

/// <summary>
/// Runs models. Each call returns when its job is done, and may be made from any thread. Bad settings raise an
/// <see cref="InputException"/>, a job that cannot be finished a <see cref="JobFailedException"/>, and cancellation an
/// <see cref="OperationCanceledException"/>.
/// </summary>
public static class Engine
{
    /// <summary>Runs a model once, by any method. With an ensemble's settings and seed, it replays the run numbered <see cref="JobOptions.FirstRun"/>.</summary>
    public static Solution Solve(Model model, SolveOptions? options = null, IProgress<JobProgress>? progress = null, CancellationToken cancellation = default) =>
        SingleRun.Solve(model, options ?? new(), progress, cancellation);

    /// <summary>Runs a model many times, and keeps the statistics.</summary>
    public static EnsembleResult RunEnsemble(Model model, EnsembleOptions options, IProgress<JobProgress>? progress = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(options);
        using var job = EnsembleJob.Prepare(model, options);
        return job.Collect(sinks => job.RunWhole(sinks, progress, cancellation));
    }

    /// <summary>Measures a model at many points. A point that fails is marked, and the sweep goes on.</summary>
    public static SweepResult Sweep(Model model, SweepOptions options, IProgress<JobProgress>? progress = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(options);
        using var job = SweepJob.Prepare(model, options);
        return job.Collect(sinks => job.RunWhole(sinks, progress, cancellation));
    }

    /// <summary>Estimates first-order and total Sobol indices.</summary>
    public static SensitivityResult Sensitivity(Model model, SensitivityOptions options, IProgress<JobProgress>? progress = null, CancellationToken cancellation = default) =>
        SensitivityStudy.Run(model, options, progress, cancellation);

    /// <summary>Runs two or more scenarios on common random numbers, and compares each with the first, run by run.</summary>
    public static ComparisonResult Compare(IReadOnlyList<Scenario> scenarios, ComparisonOptions options, IProgress<JobProgress>? progress = null, CancellationToken cancellation = default) =>
        ComparisonStudy.Run(scenarios, options, progress, cancellation);
}
