using SirGpu.Kernels.Lanes;
using SirGpu.Kernels.Runs;

namespace SirGpu.Kernels.Methods;

/// <summary>The rates of a run's events at one moment.</summary>
internal sealed class EventRates(Run run, LaneArray rates)
{
    /// <summary>A higher total rate is taken for an explosion: its waits would vanish in the rounding of the time.</summary>
    private const double FastestTotal = 1e14;

    private readonly Layout layout = run.Layout;
    private readonly int count = run.Reactions.Count;

    public Real Total => layout.Sum(count, j => rates[j]);

    /// <summary>A NaN is in the total too, and the minimum keeps it.</summary>
    public Mask AreUsable => layout.Fold(0, count, FastestTotal - Total, (least, j) => Real.Min(rates[j], least)) >= 0;

    /// <summary>How far a level is from the nearest one at which <see cref="Fire"/> would pick another transition.</summary>
    public Real Leeway(Real level)
    {
        var sum = Var.Of(count > 0 ? rates[0] : 0);
        return layout.Fold(1, count - 1, Real.Abs(sum.Value - level), (least, j) => Real.Min(Real.Abs((sum.Value += rates[j]) - level), least));
    }

    /// <summary>Fires the first transition at which the running sum of the rates passes the level, or else the last.</summary>
    public void Fire(Mask mask, Real level)
    {
        if (!layout.Unrolled)
        {
            FireAt(level, (j, chosen) => Flow.If(mask & chosen, () => run.Reactions.ApplyOnce(run.State, j, mask & chosen)));
            return;
        }

        // The mask is the last thing to be known, so all lanes fire on a copy, which those in the mask then keep.
        LaneArray after = layout.Scratch(run.State.Length, i => run.State[i]);
        FireAt(level, (j, chosen) => run.Reactions.ApplyOnce(after, j, chosen));
        layout.For(after.Length, i => run.State.SetWhere(mask, i, after[i]));
    }

    public void Check(Mask mask, Real time) => Flow.Rarely("BadRate", mask & !AreUsable, () =>
    {
        layout.For(count, j => run.Faults.Raise(mask & !Faults.IsValidRate(rates[j]), Fault.BadRate, time, j, rates[j]));
        run.Faults.Raise(mask & (Total > FastestTotal), Fault.TooManyEvents, time, 0, Total);
    });

    private void FireAt(Real level, Action<Whole, Mask> fire)
    {
        var sum = Var.Of<Real>(0);
        Mask IsReached(Whole j) => j.Known == 0 ? true : level >= sum.Value;
        layout.For(count - 1, j => fire(j, IsReached(j) & (level < (sum.Value += rates[j]))));
        Flow.If(count > 0, () => fire(count - 1, IsReached(count - 1)));
    }
}
