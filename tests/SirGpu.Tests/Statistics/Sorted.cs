namespace SirGpu.Tests.Statistics;

/// <summary>The textbook statistics of values that are all at hand.</summary>
internal static class Sorted
{
    /// <summary>Hyndman and Fan's type 7, the default of R and NumPy.</summary>
    public static double Quantile(IEnumerable<double> values, double probability)
    {
        double[] sorted = [.. values.Order()];
        double rank = (sorted.Length - 1) * probability;
        (double below, double above) = (sorted[(int)rank], sorted[(int)Math.Ceiling(rank)]);
        return below + ((rank - Math.Floor(rank)) * (above - below));
    }

    public static double StandardDeviation(IEnumerable<double> values)
    {
        double[] all = [.. values];
        double mean = all.Average();
        return Math.Sqrt(all.Sum(value => (value - mean) * (value - mean)) / (all.Length - 1));
    }
}
