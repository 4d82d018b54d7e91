using SirGpu.Backends.Cpu;
using SirGpu.Compiler;

namespace SirGpu.Backends;

internal static class BackendChooser
{
    /// <param name="job">The kernel.</param>
    /// <param name="compute">What the user asked for.</param>
    /// <param name="expectedItems">How many items are to come.</param>
    /// <param name="expectedAgents">How many agents a run is likely to need room for.</param>
    public static IBackend Open(JobKernel job, ComputeOptions compute, long expectedItems, long expectedAgents) =>
        compute.Backend is Backend.Auto or Backend.Simd or Backend.Scalar
            ? new CpuBackend(job, compute, expectedItems, expectedAgents)
            : throw new JobFailedException($"The backend {compute.Backend} has no device.");
}
