using SirGpu.Kernels.Code;
using SirGpu.Kernels.Lanes;
using SirGpu.Kernels.Numerics;

namespace SirGpu.Kernels.Sampling;

/// <summary>Exact binomial and Poisson draws for any size: inversion in line for small means, and shared routines for the rest.</summary>
internal sealed class CountSampler(RandomSource random)
{
    // The arguments and the result of the shared routines.
    private readonly Var<Mask> wanted = new();
    private readonly Var<Real> size = new(), odds = new(), uniform = new(), count = new();
    private readonly Var<Whole> step = new(varying: false), turn = new(), slot = new(varying: false);
    private readonly Rejection rejection = new(random);
    private Routine? largeBinomial, largePoisson;

    private Address Address => new(step.Value, turn.Value, slot.Value);

    /// <summary>
    /// How many of n succeed, where each fails with chance exp(-exposure) and so has odds of expm1(exposure).
    /// The first uniform decides alone wherever inversion is used.
    /// </summary>
    public Real Binomial(Real n, Real exposure, Real successOdds, Address address, Real first)
    {
        Real rarity = n * exposure;
        var result = Var.Of(SmallBinomial(rarity <= Inversion.Limit, first, n, rarity, successOdds));
        Mask large = rarity > Inversion.Limit;
        Flow.If(large, () =>
        {
            largeBinomial ??= Flow.Define("LargeBinomial", Breadth.TwoVectors, LargeBinomial);
            (odds.Value, uniform.Value) = (successOdds, first);
            result.SetWhere(large, Call(largeBinomial, large, n, address));
        });
        return result.Value;
    }

    /// <summary>How many of n choose an option of this weight over the rest. With no rest, all do.</summary>
    public Real Share(Real n, Real weight, Real rest, Address address)
    {
        Mask contested = rest > 0;
        Real shareOdds = contested.Select(Real.Min(Real.Huge, weight / rest), 0);
        return contested.Select(Binomial(n, Logarithm.Log1p(shareOdds), shareOdds, address, random.Uniform(address)), (weight > 0).Select(n, 0));
    }

    public Real Poisson(Real mean, Address address)
    {
        var result = Var.Of(Inversion.Draw(mean <= Inversion.Limit, random.Uniform(address), mean, mean, 0));
        Mask large = mean > Inversion.Limit;
        Flow.If(large, () =>
        {
            largePoisson ??= Flow.Define("LargePoisson", Breadth.TwoVectors, () => count.Value = rejection.Poisson(wanted.Value, size.Value, Address));
            result.SetWhere(large, Call(largePoisson, large, mean, address));
        });
        return result.Value;
    }

    private static Real SmallBinomial(Mask mask, Real first, Real n, Real rarity, Real successOdds) =>
        Real.Min(n, Inversion.Draw(mask, first, rarity, Real.Fma(n, successOdds, successOdds), successOdds));

    private Real Call(Routine routine, Mask mask, Real argument, Address address)
    {
        (wanted.Value, size.Value) = (mask, argument);
        (step.Value, turn.Value, slot.Value) = address;
        Flow.Call(routine);
        return count.Value;
    }

    /// <summary>Counts whichever of success and failure is the rarer. That may be few enough for inversion again.</summary>
    private void LargeBinomial()
    {
        Real n = size.Value;
        Mask flipped = odds.Value > 1;
        Real lesser = flipped.Select(1 / odds.Value, odds.Value);
        Mask few = wanted.Value & flipped & (n * lesser <= Inversion.Limit);
        var drawn = Var.Of(rejection.Binomial(wanted.Value & !few, n, lesser, Address));
        Flow.Rarely("FewFailures", few, () => drawn.SetWhere(few, SmallBinomial(few, uniform.Value, n, n * Logarithm.Log1p(lesser), lesser)));
        count.Value = flipped.Select(n - drawn.Value, drawn.Value);
    }
}
