using SirGpu.Kernels.Lanes;
using SirGpu.Kernels.Numerics;

namespace SirGpu.Kernels.Sampling;

/// <summary>Draws a small binomial or Poisson count by walking up its distribution function.</summary>
internal static class Inversion
{
    /// <summary>The largest -ln P(0) for which the walk is used.</summary>
    public const double Limit = 30;

    private const int StepsPerTest = 2;

    // P(k) is below the cut-off by k = 102 at the limit.
    private const int MostSteps = 128;

    /// <summary>Far below the 2^-53 that a uniform resolves, and below P(0) at the limit.</summary>
    private const double Negligible = 1e-22;

    private static readonly double[] Reciprocals = [.. Enumerable.Range(1, MostSteps).Select(k => 1.0 / k)];

    /// <summary>
    /// The count whose P(0) is exp(-rarity) and whose P(k) / P(k - 1) is growth / k - decay.
    /// Lanes outside the mask give 0.
    /// </summary>
    public static Real Draw(Mask mask, Real uniform, Real rarity, Real growth, Real decay)
    {
        var reciprocals = new RealTable(Reciprocals);
        var chance = Var.Of(Exponential.ExpInRange(-rarity));
        var left = Var.Of(uniform - chance.Value);
        var walking = Var.Of(mask & (left.Value > 0));
        var count = Var.Of<Real>(0);
        var k = Var.Uniform<Whole>(0);
        Real negativeDecay = -decay;
        Flow.While(() => walking.Value.Any & (k.Value < MostSteps), () =>
        {
            for (int step = 0; step < StepsPerTest; step++)
            {
                count.SetWhere(walking.Value, count.Value + 1);
                chance.Value *= Real.Fma(growth, reciprocals[k.Value + step], negativeDecay);
                left.Value -= chance.Value;
                walking.Value &= left.Value > 0;
            }

            // Rounding can leave the largest uniforms above the whole sum.
            walking.Value &= chance.Value > Negligible;
            k.Value += StepsPerTest;
        });
        return count.Value;
    }
}
