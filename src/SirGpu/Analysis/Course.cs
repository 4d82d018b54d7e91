using SirGpu.Simulations;

namespace SirGpu.Analysis;

/// <summary>The highest value of a compartment or of a group's total, and its value at the end.</summary>
internal sealed record Peak(string Name, double Height, double Time, double Last);

/// <summary>A model's solution by <c>dopri5</c>: its state halfway and at the end, and its peaks.</summary>
internal sealed record Course(double Until, double[] Halfway, double[] End, Peak[] Peaks)
{
    private const double Tolerance = 1e-12;

    /// <summary>The smallest initial value above 0. The seed of an outbreak must be resolved, however large the population.</summary>
    public static double Grain(Dynamics dynamics) => dynamics.Start.Where(value => value > 0).DefaultIfEmpty(1).Min();

    /// <exception cref="JobFailedException">The solver failed.</exception>
    public static Course Of(Dynamics dynamics, IReadOnlyList<string> peaked, double until)
    {
        var spec = new SimulationSpec
        {
            Model = dynamics.Model,
            Method = Method.Dopri5,
            Until = until,
            Times = [until / 2, until],
            Columns = [.. dynamics.Model.Compartments.Select(compartment => compartment.Name)],
            Measures = [.. peaked.SelectMany(name => new[] { $"{name}_peak", $"{name}_peak_time", $"{name}_final" })],
            RelativeTolerance = Tolerance,
            AbsoluteTolerance = Tolerance * Grain(dynamics),
        };
        Course? course = null;
        string? failure = null;
        using var simulation = Simulation.Prepare(spec, new ComputeOptions { Backend = Backend.Scalar, Threads = 1 }, expectedItems: 1);
        simulation.Run(new Work(0, 1) { KeepRows = true, OnBatch = Read, Cancellation = dynamics.Cancellation });
        return failure is null ? course! : throw new JobFailedException(failure);

        void Read(ItemBatch batch)
        {
            failure = batch.Failures.FirstOrDefault()?.Message;
            course = new Course(until, Row(0), Row(1), [.. peaked.Select((name, i) => new Peak(name, Measure(3 * i), Measure((3 * i) + 1), Measure((3 * i) + 2)))]);

            double[] Row(int row) => [.. spec.Columns.Select((_, column) => batch.Sample(row, column)[0])];
            double Measure(int measure) => batch.Measure(measure)[0];
        }
    }
}
