using SirGpu.Kernels.Lanes;

namespace SirGpu.Kernels.Runs;

/// <summary>
/// The largest value so far of some quantities, and when each first had it. Once a quantity has been NaN its height
/// stays so. Sums of compartments are spared that test, since the state has its own.
/// </summary>
internal sealed class Peaks(Layout layout, IFormula quantities, bool areSumsOfCompartments, LaneArray heights, LaneArray times)
{
    public int Count => quantities.Count;

    public void Clear() => layout.For(Count, i => (heights[i], times[i]) = (double.NegativeInfinity, 0));

    /// <summary>The mask may be left true in lanes whose state has been seen before.</summary>
    public void Observe(Mask mask, LaneArray state, Real time)
    {
        LaneArray values = quantities.Evaluate(state, time);
        layout.For(Count, i =>
        {
            Real value = mask.Select(values[i], heights[i]);
            times.SetWhere(value > heights[i], i, time);
            heights[i] = (areSumsOfCompartments ? true : value.Is(value)).Select(Real.Max(value, heights[i]), value);
        });
    }
}
