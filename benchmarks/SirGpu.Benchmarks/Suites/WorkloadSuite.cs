using BenchmarkDotNet.Attributes;
using SirGpu.Cli.Bench;

namespace SirGpu.Benchmarks.Suites;

/// <summary>A whole job of each workload, on one thread of each CPU backend. The time is per run or point.</summary>
[MemoryDiagnoser]
public class WorkloadSuite
{
    private const int FewItems = 256;
    private const int ManyItems = 128 * 128;

    private ComputeOptions compute = new();

    [Params("scalar", "simd-128", "simd-256", "simd-512")]
    public string Backend { get; set; } = "";

    [GlobalSetup]
    public void ChooseBackend() => compute = Backend.Split('-') is [_, string bits]
        ? new ComputeOptions { Backend = SirGpu.Backend.Simd, Threads = 1, VectorBits = int.Parse(bits, provider: null) }
        : new ComputeOptions { Backend = SirGpu.Backend.Scalar, Threads = 1 };

    [Benchmark(OperationsPerInvoke = ManyItems)]
    public ResultTable W1() => Workloads.W1.Run(ManyItems, compute).Table;

    [Benchmark(OperationsPerInvoke = ManyItems)]
    public ResultTable W2() => Workloads.W2.Run(ManyItems, compute).Table;

    [Benchmark(OperationsPerInvoke = FewItems)]
    public ResultTable W3() => Workloads.W3.Run(FewItems, compute).Table;

    [Benchmark(OperationsPerInvoke = ManyItems)]
    public ResultTable W4() => Workloads.W4.Run(ManyItems, compute).Table;

    [Benchmark(OperationsPerInvoke = ManyItems)]
    public ResultTable W4b() => Workloads.W4b.Run(ManyItems, compute).Table;

    [Benchmark(OperationsPerInvoke = ManyItems)]
    public ResultTable W5() => Workloads.W5.Run(ManyItems, compute).Table;

    [Benchmark(OperationsPerInvoke = FewItems)]
    public ResultTable W6() => Workloads.W6.Run(FewItems, compute).Table;

    [Benchmark(OperationsPerInvoke = ManyItems)]
    public ResultTable W7() => Workloads.W7.Run(ManyItems, compute).Table;
}
