namespace SirGpu.Cli.Slurm;

/// <summary>One job array. Its task with index i computes shard offset + i.</summary>
internal sealed record TaskArray(int Offset, IReadOnlyList<int> Indices)
{
    /// <summary>The indices as sbatch takes them, such as 1-4,7.</summary>
    public string Ranges => RangesOf(Indices);

    /// <summary>Spreads ascending shard numbers over arrays whose indices stay within the cluster's limit.</summary>
    public static IReadOnlyList<TaskArray> Covering(IEnumerable<int> shards, int largestIndex) =>
    [
        .. shards.GroupBy(shard => (shard - 1) / largestIndex * largestIndex)
            .Select(block => new TaskArray(block.Key, [.. block.Select(shard => shard - block.Key)])),
    ];

    public static string RangesOf(IEnumerable<int> ascending) => string.Join(',', ascending.Index()
        .GroupBy(number => number.Item - number.Index, number => number.Item)
        .Select(run => run.Count() == 1 ? $"{run.First()}" : $"{run.First()}-{run.Last()}"));
}
