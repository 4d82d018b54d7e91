using System.Runtime.InteropServices;

namespace SirGpu.Cli.Plots;

/// <summary>
/// Counts values in one pass without knowing their range. Bin k holds the values from k to k + 1 widths, and the width
/// is a power of two, so when the range grows, neighbouring bins merge exactly.
/// </summary>
internal sealed class Histogram
{
    public const int MostBins = 128;

    private const int FewestBins = 16;

    /// <summary>Bins are never narrower than this many bits below the values, which keeps their numbers in a long.</summary>
    private const int ResolvedBits = 24;

    private Dictionary<long, long> bins = [];
    private int widthExponent = -900;
    private double lowest = double.PositiveInfinity;
    private double highest = double.NegativeInfinity;
    private bool allWhole = true;

    public long Count { get; private set; }

    /// <summary>How many values were NaN or infinite.</summary>
    public long Failed { get; private set; }

    public void Add(ReadOnlySpan<double> values)
    {
        foreach (double value in values)
        {
            if (!Mark.CanShow(value))
            {
                Failed++;
                continue;
            }

            if (value < lowest || value > highest)
            {
                (lowest, highest) = (Math.Min(lowest, value), Math.Max(highest, value));
                int exponent = ExponentFor(MostBins);
                (bins, widthExponent) = (BinsAt(exponent), exponent);
            }

            allWhole &= double.IsInteger(value);
            Count++;
            CollectionsMarshal.GetValueRefOrAddDefault(bins, BinOf(value, widthExponent), out _)++;
        }
    }

    /// <summary>The bins that are not empty, in order. Few values get few bins, and whole numbers sit in the middle of theirs.</summary>
    public IEnumerable<(double Left, double Right, long Count)> Bars()
    {
        if (Count == 0)
        {
            return [];
        }

        int exponent = ExponentFor((int)Math.Clamp(2 * Math.Sqrt(Count), FewestBins, MostBins));
        exponent = allWhole ? Math.Max(0, exponent) : exponent;
        double shift = allWhole ? 0.5 : 0;
        return BinsAt(exponent).OrderBy(bin => bin.Key)
            .Select(bin => (Math.ScaleB(bin.Key, exponent) - shift, Math.ScaleB(bin.Key + 1, exponent) - shift, bin.Value));
    }

    private static long BinOf(double value, int exponent) => (long)Math.Floor(Math.ScaleB(value, -exponent));

    private int ExponentFor(int binCount)
    {
        double magnitude = Math.Max(Math.Abs(lowest), Math.Abs(highest));
        int exponent = magnitude == 0 ? widthExponent : Math.Max(widthExponent, Math.ILogB(magnitude) - ResolvedBits);
        while (BinOf(highest, exponent) - BinOf(lowest, exponent) >= binCount)
        {
            exponent++;
        }

        return exponent;
    }

    private Dictionary<long, long> BinsAt(int exponent) => exponent == widthExponent
        ? bins
        : bins.AggregateBy(bin => bin.Key >> Math.Min(63, exponent - widthExponent), 0L, (count, bin) => count + bin.Value).ToDictionary();
}
