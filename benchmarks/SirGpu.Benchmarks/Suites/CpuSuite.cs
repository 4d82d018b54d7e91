using BenchmarkDotNet.Attributes;
using SirGpu.Backends.Cpu;

namespace SirGpu.Benchmarks.Suites;

/// <summary>A suite that runs on <c>scalar</c>, and on <c>simd</c> at each width that the processor has.</summary>
public abstract class CpuSuite
{
    private static readonly int[] AllWidths = [0, 128, 256, 512];

    public static IEnumerable<int> Widths => AllWidths.Where(bits => bits <= CpuBackend.WidestVectorBits);

    /// <summary>0 is the scalar backend.</summary>
    [ParamsSource(nameof(Widths))]
    public int VectorBits { get; set; }
}
