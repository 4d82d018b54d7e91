using SirGpu.Statistics;

namespace SirGpu.Ensembles;

/// <summary>What some of an ensemble's runs add up to.</summary>
internal sealed record EnsembleSums(Tally Tally, long[] NodeInfections)
{
    public static EnsembleSums Empty(EnsembleLayout layout) => new(new(layout.CellKinds), new long[layout.Nodes.Count]);

    public static EnsembleSums Read(BinaryReader reader, EnsembleLayout layout, long runs) =>
        new(Tally.Read(reader, layout.CellKinds, runs), [.. layout.Nodes.Select(_ => reader.Read7BitEncodedInt64())]);

    public void Write(BinaryWriter writer)
    {
        Tally.Write(writer);
        Array.ForEach(NodeInfections, writer.Write7BitEncodedInt64);
    }

    public EnsembleSums Merge(EnsembleSums other)
    {
        Tally.Merge(other.Tally);
        for (int node = 0; node < NodeInfections.Length; node++)
        {
            NodeInfections[node] += other.NodeInfections[node];
        }

        return this;
    }
}
