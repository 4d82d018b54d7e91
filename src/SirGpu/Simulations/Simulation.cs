namespace SirGpu.Simulations;

/// <summary>A model compiled for one method and backend. It runs any range of items, any number of times.</summary>
internal sealed class Simulation : IDisposable
{
    private Simulation(SimulationSpec spec) => Spec = spec;

    public SimulationSpec Spec { get; }

    /// <summary>The backend in use, such as "simd (512-bit, 2 threads)".</summary>
    public string BackendDescription => throw new NotImplementedException();

    /// <summary>Warnings so far, such as a step too coarse for the rates.</summary>
    public IReadOnlyList<string> Warnings => throw new NotImplementedException();

    /// <summary>For each column and then each measure, whether its values are always whole numbers.</summary>
    public IReadOnlyList<bool> IsCount => throw new NotImplementedException();

    /// <summary>Checks and compiles. The number of items to come guides the choice of backend and vector width.</summary>
    public static Simulation Prepare(SimulationSpec spec, ComputeOptions compute, long expectedItems) => new(spec);

    /// <summary>Returns when all is done. After an exception the work's tally is of no use.</summary>
    public void Run(Work work) => throw new NotImplementedException();

    public void Dispose()
    {
    }
}
