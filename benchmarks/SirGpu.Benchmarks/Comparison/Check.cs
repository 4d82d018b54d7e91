namespace SirGpu.Benchmarks.Comparison;

/// <summary>A figure, and the bounds within which it meets its target.</summary>
internal sealed record Finding(string What, double Value, string Unit)
{
    public double? AtLeast { get; init; }

    public double? AtMost { get; init; }

    public string Target => (AtLeast, AtMost) switch
    {
        (null, null) => "",
        (null, _) => $"at most {AtMost}{Unit}, {Verdict}",
        (_, null) => $"at least {AtLeast}{Unit}, {Verdict}",
        _ => $"{AtLeast} to {AtMost}{Unit}, {Verdict}",
    };

    private string Verdict => Markdown.Verdict(Value >= (AtLeast ?? double.MinValue) && Value <= (AtMost ?? double.MaxValue));
}

/// <summary>A target that needs no peer. A long one is measured only when named.</summary>
internal sealed record Check(string Name, Func<Rig, IEnumerable<Finding>> Measure, bool IsLong = false)
{
    public static IReadOnlyList<Check> All { get; } =
    [
        new("threads", LibraryChecks.Threads),
        new("simd", LibraryChecks.SimdAgainstScalar),
        new("seir", LibraryChecks.SeirAgainstSir),
        new("quantiles", LibraryChecks.Quantiles),
        new("scaling", LibraryChecks.TenTimesTheWork),
        new("grid", LibraryChecks.GridOfEnsembles),
        new("startup", ToolChecks.StartUp),
        new("csv", ToolChecks.Csv),
        new("compile", ToolChecks.CompileLargeModel),
        new("memory", ToolChecks.MemoryAtTenMillion, IsLong: true),
        new("network", ToolChecks.MemoryOfLargeNetwork, IsLong: true),
        new("parquet", ToolChecks.MemoryOfParquet, IsLong: true),
    ];

    public static string[] Header { get; } = ["measurement", "result", "target"];

    public IEnumerable<string[]> Run(Rig rig) =>
        Measure(rig).Select(finding => new[] { finding.What, Markdown.Number(finding.Value) + finding.Unit, finding.Target });
}
