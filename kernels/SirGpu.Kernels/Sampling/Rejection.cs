using SirGpu.Kernels.Lanes;
using SirGpu.Kernels.Numerics;

namespace SirGpu.Kernels.Sampling;

/// <summary>Hörmann's transformed rejection with squeeze (1993): BTRS for the binomial and PTRS for the Poisson, for means from 10 up.</summary>
internal sealed class Rejection(RandomSource random)
{
    /// <summary>An attempt succeeds more than 7 times in 10, so only a failed run's garbage gets this far.</summary>
    private const int MostAttempts = 100;

    /// <summary>The attempt's number goes into the address above the slot's.</summary>
    private const int SlotBits = 24;

    // ln k! - ((k + 1/2) ln(k + 1) - (k + 1) + ln(2 pi) / 2) for k = 0 to 15.
    private static readonly double[] StirlingErrors =
    [
        0.08106146679532726, 0.0413406959554093, 0.02767792568499834, 0.020790672103765093,
        0.016644691189821193, 0.013876128823070748, 0.01189670994589177, 0.010411265261972096,
        0.009255462182712733, 0.00833056343336287, 0.007573675487951841, 0.00694284010720953,
        0.006408994188004207, 0.0059513701127588475, 0.005554733551962801, 0.0052076559196096404,
    ];

    /// <summary>For odds p / (1 - p) of at most 1.</summary>
    public Real Binomial(Mask mask, Real n, Real odds, Address address)
    {
        Real q = 1 / (1 + odds), p = odds * q;
        Real variance = n * p * q, sd = Real.Sqrt(variance);
        Real b = Real.Fma(sd, 2.53, 1.15), inverse = 1 / b;
        Real a = Real.Fma(p, 0.01, Real.Fma(b, 0.0248, -0.0873));
        Real mode = Real.Floor((n + 1) * p);
        var hat = new Hat(a, b, Real.Fma(n, p, 0.5), Real.Fma(inverse, -4.2, 0.92), Real.Fma(inverse, 5.1, 2.83) * sd, n);
        Real precision = 1 / variance;
        return Draw(mask, hat, address, (open, k, level) =>
        {
            // Kachitvichyanukul and Schmeiser's bounds (1988) on ln P(k) / P(mode) settle most cases.
            Real distance = Real.Abs(k - mode), scaled = distance * precision;
            Real doubt = scaled * Real.Fma(Polynomial.At(distance, 1.0 / 6, 0.625, 1.0 / 3), precision, 0.5);
            Real excess = Real.Fma(0.5 * distance, scaled, level);
            Mask settled = (Real.Abs(excess) > doubt) & (distance < Real.Fma(variance, 0.5, -1));
            var accepted = Var.Of(excess < 0);
            Flow.Rarely("BinomialRatio", open & !settled, () =>
                accepted.Value = (settled & accepted.Value) | (!settled & (level <= LogRatioToMode(n, odds, mode, k))));
            return accepted.Value;
        });
    }

    public Real Poisson(Mask mask, Real mean, Address address)
    {
        Real b = Real.Fma(Real.Sqrt(mean), 2.53, 0.931);
        var hat = new Hat(Real.Fma(b, 0.02483, -0.059), b, mean + 0.43, 0.9277 - (3.6224 / (b - 2)), 1.1239 + (1.1328 / (b - 3.4)), Real.Huge);
        return Draw(mask, hat, address, (_, k, level) =>
        {
            Real next = k + 1;
            Real logChance = next - mean - (k * Logarithm.OfRatio(next, mean)) - (0.5 * Logarithm.OfRatio(2 * Math.PI * next, 1));
            return level <= logChance - StirlingError(k);
        });
    }

    /// <summary>ln P(k) / P(mode), in logarithms of ratios, which stay accurate for any n.</summary>
    private static Real LogRatioToMode(Real n, Real odds, Real mode, Real k) =>
        ((mode + 0.5) * Logarithm.OfRatio(mode + 1, k + 1))
        + ((n - mode + 0.5) * Logarithm.OfRatio(n - mode + 1, n - k + 1))
        + ((k - mode) * Logarithm.OfRatio(odds * (n - k + 1), k + 1))
        + StirlingError(mode) + StirlingError(n - mode) - StirlingError(k) - StirlingError(n - k);

    private static Real StirlingError(Real k)
    {
        Real inverse = 1 / (k + 1);
        var error = Var.Of(inverse * Polynomial.At(inverse * inverse, 1.0 / 12, -1.0 / 360, 1.0 / 1260, -1.0 / 1680, 1.0 / 1188));
        var listed = new RealTable(StirlingErrors);
        Flow.If(k < StirlingErrors.Length, () => Flow.For(0, StirlingErrors.Length, i => error.SetWhere(k.Is(i.ToReal()), listed[i])));
        return error.Value;
    }

    /// <summary>The test gets the lanes in question, their candidates and the logarithm of a height under the hat.</summary>
    private Real Draw(Mask mask, Hat hat, Address address, Func<Mask, Real, Real, Mask> isUnderDensity)
    {
        var pending = Var.Of(mask);
        var result = Var.Of<Real>(0);
        var attempt = Var.Uniform<Whole>(1);
        Flow.While(() => pending.Value.Any & (attempt.Value <= MostAttempts), () =>
        {
            (Real first, Real v) = random.Uniforms(address with { Slot = address.Slot | (attempt.Value << SlotBits) });
            Real u = first - 0.5, margin = 0.5 - Real.Abs(u);
            Real inverse = 1 / margin, slope = hat.A * inverse;
            Real k = Real.Floor(Real.Fma(Real.Fma(slope, 2, hat.B), u, hat.Centre));
            Mask open = pending.Value & (k >= 0) & (k <= hat.Largest);
            Mask quick = (margin >= 0.07) & (v <= hat.Squeeze);
            Mask under = isUnderDensity(open & !quick, k, Logarithm.OfRatio(v * hat.Scale, Real.Fma(slope, inverse, hat.B)));
            Mask accepted = open & (quick | under);
            result.SetWhere(accepted, k);
            pending.Value &= !accepted;
            attempt.Value += 1;
        });
        return result.Value;
    }

    private readonly record struct Hat(Real A, Real B, Real Centre, Real Squeeze, Real Scale, Real Largest);
}
