using System.Globalization;
using SirGpu.Jobs;

namespace SirGpu.Parts;

/// <summary>Part <paramref name="Number"/>, from 1, of a job cut into <paramref name="Count"/>.</summary>
internal readonly record struct Shard(int Number, int Count)
{
    public static Shard Whole => new(1, 1);

    public bool IsValid => Number >= 1 && Number <= Count && Count <= JobLimits.Shards;

    public static Shard Parse(string text)
    {
        Shard shard = text.Split('/') is [string k, string n]
            && int.TryParse(k, CultureInfo.InvariantCulture, out int number) && int.TryParse(n, CultureInfo.InvariantCulture, out int count)
            ? new(number, count)
            : default;
        Require.That(shard.IsValid, $"Cannot read the shard '{text}'. Write K/N, such as 3/10, with K from 1 to N and N at most {JobLimits.Shards:N0}.");
        return shard;
    }

    /// <summary>The shard's share of a job's simulations.</summary>
    public (long First, long Count) Of(long items)
    {
        long first = (long)((Int128)items * (Number - 1) / Count);
        return (first, (long)((Int128)items * Number / Count) - first);
    }

    public override string ToString() => $"{Number}/{Count}";
}
