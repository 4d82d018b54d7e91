namespace SirGpu.Cli.Bench;

/// <summary>Finds the size at which a job takes a given time, on a computer of any speed.</summary>
internal static class Sizing
{
    /// <summary>Lanes and threads stand idle in a small job, so its time says little about a much larger one.</summary>
    private const double MostGrowth = 16;

    /// <summary>Times ever larger jobs, which also warms the code up. The last takes about the time asked for.</summary>
    public static IEnumerable<Timing> Climb(Func<long, Timing> time, double seconds)
    {
        // One long timing may be a pause, or code that ran for the first time. Two in a row are believed.
        for (long items = 2, longInARow = 0; longInARow < 2;)
        {
            Timing timing = time(items);
            yield return timing;
            longInARow = timing.Seconds >= seconds / 2 ? longInARow + 1 : 0;
            items = (long)Math.Ceiling(timing.Items * Math.Clamp(seconds / timing.Seconds, 1, MostGrowth));
        }
    }
}
