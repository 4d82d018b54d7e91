using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using static SirGpu.Tests.Jobs.Samples;

namespace SirGpu.Tests.Jobs;

public class DrawTests
{
    private const int Runs = 50_000;

    public static TheoryData<string, Func<double, double>> Laws => new()
    {
        { "x=uniform:1:3", x => (x - 1) / 2 },
        { "x=normal:-2:0.5", x => Normal.CDF(-2, 0.5, x) },
        { "x=lognormal:0.7:0.3", x => LogNormal.CDF(0.7, 0.3, x) },
        { "x=gamma:0.2:3", x => Gamma.CDF(0.2, 1.0 / 3, x) },
        { "x=gamma:1:2", x => 1 - Math.Exp(-x / 2) },
        { "x=gamma:40:0.05", x => Gamma.CDF(40, 20, x) },
        { "x=beta:0.5:0.5", x => 2 / Math.PI * Math.Asin(Math.Sqrt(x)) },
        { "x=beta:2:30", x => Beta.CDF(2, 30, x) },
    };

    [Theory]
    [MemberData(nameof(Laws), DisableDiscoveryEnumeration = true)]
    public void Values_follow_their_law(string text, Func<double, double> cdf)
    {
        // Kolmogorov's statistic exceeds 2.23 once in ten thousand.
        double distance = Values(Draw.Parse(text)).Order().Select((value, rank) => Math.Abs(cdf(value) - ((rank + 0.5) / Runs))).Max();
        Assert.InRange(distance * Math.Sqrt(Runs), 0, 2.23);
        Assert.Equal(text, Draw.Parse(text).ToString());
    }

    [Fact]
    public void Names_seeds_and_neighbouring_runs_are_uncorrelated()
    {
        double[] values = Values(Draw.Uniform("a", 0, 1));
        double[][] others = [Values(Draw.Uniform("b", 0, 1)), Values(Draw.Uniform("a", 0, 1), seed: 2), Values(Draw.Uniform("a", 0, 1), first: 1)];
        Assert.All(others, other => Assert.InRange(Correlation.Pearson(values, other) * Math.Sqrt(Runs), -4, 4));
        Assert.Equal(values[1..], others[2][..^1]);
    }

    [Fact]
    public void Tiny_shapes_give_no_NaN() => Assert.All(Values(Draw.Beta("p", 1e-4, 1e-4)), value => Assert.InRange(value, 0, 1));

    [Theory]
    [InlineData("beta", "Write NAME=uniform")]
    [InlineData("beta=uniform:1", "Write NAME=uniform")]
    [InlineData("beta=unifrom:1:2", "Did you mean 'uniform'?")]
    [InlineData("beta=uniform:1,5:2", "'1,5' in")]
    [InlineData("beta=uniform:3:1", "the low end and then the high end")]
    [InlineData("beta=normal:1:-1", "sd of 0 or more")]
    [InlineData("beta=gamma:0:1", "above 0")]
    [InlineData("beta=beta:1:NaN", "is not a number")]
    public void A_bad_draw_is_refused(string text, string reason) => AssertRefused(reason, () => Draw.Parse(text));

    private static double[] Values(Draw draw, ulong seed = 1, long first = 0)
    {
        double[] values = new double[Runs];
        draw.Fill(seed, [.. Enumerable.Range(0, Runs).Select(run => first + run)], values);
        return values;
    }
}
