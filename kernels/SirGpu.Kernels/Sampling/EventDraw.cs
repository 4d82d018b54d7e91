using SirGpu.Kernels.Code;
using SirGpu.Kernels.Lanes;

namespace SirGpu.Kernels.Sampling;

/// <summary>
/// The random numbers of one event, from half a block of the generator: 52 bits for the wait, and the first 12 of the
/// uniform that picks the transition. Those nearly always decide, and the rest is drawn only when they do not.
/// </summary>
internal sealed class EventDraw(RandomSource random, Func<Whole> number)
{
    private const double CellWidth = 1.0 / 4096;

    private readonly Var<Real> threshold = new(), lowest = new();

    /// <summary>An exponential variate of mean 1.</summary>
    public Real Threshold => threshold.Value;

    /// <summary>The uniform is at least this.</summary>
    public Real Lowest => lowest.Value;

    /// <summary>The uniform is at most this.</summary>
    public Real Highest => lowest.Value + CellWidth;

    /// <summary>The draws of an even-numbered event and of the next, in a routine that has all the registers to itself.</summary>
    public static (EventDraw First, EventDraw Second) Pair(RandomSource random, Var<Whole> number)
    {
        EventDraw first = new(random, () => number.Value), second = new(random, () => number.Value + 1);
        Flow.Apart("Draws", Breadth.All, () =>
        {
            (Whole a, Whole b, Whole c, Whole d) = random.Words(AddressOf(number.Value, 0));
            first.Set(a, b);
            second.Set(c, d);
        });
        return (first, second);
    }

    /// <summary>The uniform in full, below 1.</summary>
    public Real Uniform() => Real.Min(Real.Fma(random.Uniforms(AddressOf(number(), 1)).First, CellWidth, Lowest), Math.BitDecrement(1));

    private static Address AddressOf(Whole number, Whole slot) => new(number, number >>> 32, slot);

    private void Set(Whole high, Whole low)
    {
        Real one = 1;
        lowest.Value = (((low << 20) & 0x000F_FF00_0000_0000) | one.Bits).AsReal() - 1;
        threshold.Value = RandomSource.Threshold(RandomSource.Uniform(high, low));
    }
}
