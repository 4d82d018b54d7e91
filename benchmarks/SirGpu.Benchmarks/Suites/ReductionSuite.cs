using BenchmarkDotNet.Attributes;
using SirGpu.Statistics;

namespace SirGpu.Benchmarks.Suites;

/// <summary>The tally of an ensemble with three columns at 201 times.</summary>
[MemoryDiagnoser]
public class ReductionSuite
{
    private const int Cells = 3 * 201;
    private const int Block = 256;

    private readonly double[] values = new double[Cells * Block];
    private Tally filled = new([]);

    [ParamsAllValues]
    public bool Counts { get; set; }

    [ParamsAllValues]
    public bool Quantiles { get; set; }

    [GlobalSetup]
    public void Fill()
    {
        var random = new Random(1);
        foreach (ref double value in values.AsSpan())
        {
            value = Counts ? random.Next(2000) : 2000 * random.NextDouble();
        }

        filled = new Tally(Enumerable.Repeat(new CellKind(Counts, Quantiles), Cells));
        AddValue();
    }

    [Benchmark(OperationsPerInvoke = Cells * Block)]
    public void AddValue()
    {
        for (int cell = 0; cell < Cells; cell++)
        {
            filled.Add(cell, values.AsSpan(cell * Block, Block));
        }
    }

    [Benchmark(OperationsPerInvoke = Cells)]
    public void MergeCell() => filled.NewEmpty().Merge(filled);

    [Benchmark]
    public double ReadMeanAndSd() => filled[0].Mean + filled[0].StandardDeviation;
}
