using SirGpu.Kernels.Code;
using SirGpu.Kernels.Lanes;
using SirGpu.Kernels.Runs;
using SirGpu.Kernels.Sampling;

namespace SirGpu.Kernels.Methods;

/// <summary>A bound on the total rate between the time given and the end of an interval, which the formula reads from an array.</summary>
internal sealed record RateBound(IFormula Formula, LaneArray IntervalEnd);

/// <summary>
/// <c>gillespie</c>: the direct method (1977). Rates that vary with time are thinned from a proven bound (Lewis and
/// Shedler 1979). A lane whose next event lies past a stop draws that same event again later, so rows alter no run.
/// </summary>
internal sealed class Gillespie(Run run, RandomSource random, IFormula rateFormula, RateBound? bound) : IStepper
{
    /// <summary>A higher total rate is taken for an explosion: its waits would vanish in the rounding of the time.</summary>
    private const double FastestRate = 1e14;

    /// <summary>A singular point is passed in a few instants. This many in a row mean that the rates cannot be bounded.</summary>
    private const int MostBlindInstants = 1000;

    private readonly Var<Real> time = new(persistent: true), window = new(persistent: true), blindInstants = new(persistent: true);
    private readonly Var<Whole> draws = new(persistent: true);

    public void Start() => (time.Value, window.Value, blindInstants.Value, draws.Value) = (0, run.Until / 64, 0, 0);

    public Mask Advance(Whole stop, Real stopTime, Var<Whole> fuel)
    {
        Real target = run.JustAfter(stopTime);
        var moving = Var.Of(run.Faults.Healthy);
        Flow.Apart("Events", Breadth.All, () =>
        {
            // A lane that has stopped stays so, which lets the generator run ahead of the events.
            var cursor = Var.Of(draws.Value & ~1L);
            var left = Var.Uniform(fuel.Value);
            Flow.While(() => moving.Value.Any & (left.Value > 0), () =>
            {
                (EventDraw first, EventDraw second) = EventDraw.Pair(random, cursor);

                // A lane that stopped between the two events of a pair has had the first.
                Mask waits = moving.Value & (cursor.Value < draws.Value);
                Mask moved = Take(moving.Value ^ waits, target, first);
                moving.Value = Take(moved | waits, target, second);
                cursor.Value += 2;
                left.Value -= 1;
            });
            fuel.Value = left.Value;
        });
        return !moving.Value.Any;
    }

    public LaneArray StateAt(Real target) => run.State;

    private Real NextChange => run.Changes?.Next ?? double.PositiveInfinity;

    /// <summary>Goes on to the next event or change, and gives the lanes in which that is not past the target.</summary>
    private Mask Take(Mask moving, Real target, EventDraw draw)
    {
        Mask moved = bound is null ? Jump(moving, target, draw) : Thin(bound, moving, target, draw.Threshold, draw.Uniform());
        draws.Value += moved.Choose<Whole>(1, 0);
        run.Peaks.Observe(moved, run.State, time.Value);
        if (run.Changes is not { } changes)
        {
            return moved;
        }

        changes.MakeDue(moved, time.Value);
        return moved & run.Faults.Healthy;
    }

    private Mask Jump(Mask moving, Real target, EventDraw draw)
    {
        LaneArray rates = rateFormula.Evaluate(run.State, time.Value);
        Real total = Total(rates), highest = draw.Highest * total;
        var level = Var.Of(draw.Lowest * total);
        var sum = Var.Of<Real>(0);
        var sound = Var.Of(moving);
        Mask isClear = run.Layout.All(run.Reactions.Count - 1, j => ((sum.Value += rates[j]) <= level.Value) | (highest < sum.Value));
        Flow.If(moving & !(isClear & AreUsable(rates, total)), () =>
        {
            // All is computed anew afterwards, since the JIT keeps in memory whatever is live across a call.
            var uniform = new Var<Real>();
            Flow.Apart("CloseCall", Breadth.OneVector, () =>
            {
                CheckRates(sound.Value, rateFormula.Evaluate(run.State, time.Value), time.Value);
                (uniform.Value, sound.Value) = (draw.Uniform(), sound.Value & run.Faults.Healthy);
            });
            LaneArray again = rateFormula.Evaluate(run.State, time.Value);
            run.Layout.For(run.Reactions.Count, j => rates[j] = again[j]);
            level.Value = uniform.Value * Total(rates);
        });

        Real eventTime = time.Value + (draw.Threshold / Real.Abs(Total(rates)));
        Mask fires = run.Changes is null ? true : eventTime < NextChange;
        Real next = fires.Select(eventTime, NextChange);
        Mask moved = sound.Value & (next <= target);
        Fire(moved & fires, rates, level.Value);
        time.SetWhere(moved, next);
        return moved;
    }

    private Mask Thin(RateBound rateBound, Mask moving, Real target, Real threshold, Real uniform)
    {
        Real start = time.Value, end = Real.Min(Real.Min(start + window.Value, NextChange), run.Until);
        rateBound.IntervalEnd[0] = end;
        Real ceiling = rateBound.Formula.Evaluate(run.State, start)[0];

        // Without a bound the window is halved. Once it is a mere instant it is passed, and the rates there are checked.
        Mask bounded = ceiling < Real.Huge, instant = window.Value <= Real.Fma(run.Until, 1e-3, start) * 1e-13;
        ceiling = bounded.Select(Real.Max(ceiling, 0), 0);
        Real candidate = start + (threshold / ceiling);
        Real next = (bounded | instant).Select(Real.Min(candidate, end), start);
        Mask moved = moving & (next <= target) & (start < run.Until) & run.Faults.Healthy;

        LaneArray rates = rateFormula.Evaluate(run.State, next);
        CheckRates(moved, rates, next);
        Real level = uniform * ceiling;
        Fire(moved & (candidate < end) & (level < Total(rates)), rates, level);
        time.SetWhere(moved, next);
        blindInstants.SetWhere(moved, bounded.Select(0, blindInstants.Value + instant.Select(1, 0)));
        run.Faults.Raise(blindInstants.Value > MostBlindInstants, Fault.StepVanished, next, 0, 0);
        Real wider = Real.Min(Real.Min(2 * window.Value, run.Until / 64), Real.Max(4 / ceiling, window.Value / 8));
        window.SetWhere(moved, (bounded | instant).Select(Real.Max(wider, next * 1e-15), window.Value / 2));
        return moved;
    }

    private Real Total(LaneArray rates) => run.Layout.Sum(run.Reactions.Count, j => rates[j]);

    /// <summary>Fires the first transition at which the running sum of the rates passes the level. The last needs no test.</summary>
    private void Fire(Mask mask, LaneArray rates, Real level)
    {
        var undecided = Var.Of(mask);
        var sum = Var.Of<Real>(0);
        int last = run.Reactions.Count - 1;
        run.Layout.For(last, j =>
        {
            sum.Value += rates[j];
            Mask chosen = undecided.Value & (level < sum.Value);
            undecided.Value ^= chosen;
            Flow.If(run.Layout.Unrolled ? true : chosen, () => run.Reactions.ApplyOnce(run.State, j, chosen));
        });
        Flow.If(last >= 0, () => run.Reactions.ApplyOnce(run.State, last, undecided.Value));
    }

    private Mask AreUsable(LaneArray rates, Real total) => run.Layout.All(run.Reactions.Count, j => rates[j] >= 0) & (total < FastestRate);

    private void CheckRates(Mask mask, LaneArray rates, Real at)
    {
        Real total = Total(rates);
        Flow.Rarely("BadRate", mask & !AreUsable(rates, total), () =>
        {
            run.Layout.For(run.Reactions.Count, j => run.Faults.Raise(mask & !Faults.IsValidRate(rates[j]), Fault.BadRate, at, j, rates[j]));
            run.Faults.Raise(mask & (total >= FastestRate), Fault.TooManyEvents, at, 0, total);
        });
    }
}
