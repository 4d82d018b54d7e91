using System.Runtime.CompilerServices;

namespace SirGpu.Statistics;

/// <summary>The counts in the bins of one cell.</summary>
internal sealed class Histogram
{
    // Spare bins at both ends let the range creep outwards without a copy each time.
    private long[] storage = [];
    private long firstStored;
    private double scale;

    public BinLayout Layout { get; private set; }

    public Span<long> Counts => storage.AsSpan((int)(Layout.First - firstStored), Layout.Count);

    /// <summary>Changes to a layout that covers the present one.</summary>
    public void Widen(BinLayout layout)
    {
        BinLayout old = Layout;
        if (old.Count > 0 && layout.Exponent == old.Exponent && layout.First >= firstStored
            && layout.First + layout.Count <= firstStored + storage.Length)
        {
            Layout = layout;
            return;
        }

        Span<long> oldCounts = Counts;
        int spare = 2 + (layout.Count / 8);
        storage = new long[layout.Count + (2 * spare)];
        firstStored = layout.First - spare;
        scale = Math.ScaleB(1, -layout.Exponent);
        Layout = layout;
        Add(old, oldCounts);
    }

    /// <summary>Counts values that the layout covers.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(ReadOnlySpan<double> values)
    {
        (long[] counts, long first, double perUnit) = (storage, firstStored, scale);
        foreach (double value in values)
        {
            counts[BinLayout.BinOf(value, perUnit) - first]++;
        }
    }

    /// <summary>Adds the counts of a layout that this one covers.</summary>
    public void Add(BinLayout layout, ReadOnlySpan<long> counts)
    {
        int shift = Math.Min(63, Layout.Exponent - layout.Exponent);
        for (int offset = 0; offset < layout.Count; offset++)
        {
            storage[((layout.First + offset) >> shift) - firstStored] += counts[offset];
        }
    }

    /// <summary>The lower edge of the bin that holds the value of this rank, from 0.</summary>
    public double EdgeAt(long rank)
    {
        Span<long> counts = Counts;
        int offset = 0;
        while (rank >= counts[offset])
        {
            rank -= counts[offset++];
        }

        return Layout.LowerEdge(offset);
    }
}
