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
        throw new NotImplementedException();

    /// <summary>Runs a model many times, and keeps the statistics.</summary>
    public static EnsembleResult RunEnsemble(Model model, EnsembleOptions options, IProgress<JobProgress>? progress = null, CancellationToken cancellation = default) =>
        throw new NotImplementedException();

    /// <summary>Measures a model at many points. A point that fails is marked, and the sweep goes on.</summary>
    public static SweepResult Sweep(Model model, SweepOptions options, IProgress<JobProgress>? progress = null, CancellationToken cancellation = default) =>
        throw new NotImplementedException();

    /// <summary>Estimates first-order and total Sobol indices.</summary>
    public static SensitivityResult Sensitivity(Model model, SensitivityOptions options, IProgress<JobProgress>? progress = null, CancellationToken cancellation = default) =>
        throw new NotImplementedException();

    /// <summary>Runs two or more scenarios on common random numbers, and compares each with the first, run by run.</summary>
    public static ComparisonResult Compare(IReadOnlyList<Scenario> scenarios, ComparisonOptions options, IProgress<JobProgress>? progress = null, CancellationToken cancellation = default) =>
        throw new NotImplementedException();
}
