using SirGpu.Kernels.Code;
using SirGpu.Kernels.Lanes;
using SirGpu.Kernels.Runs;

namespace SirGpu.Kernels.Methods;

/// <summary>
/// Lets a lane with few events run some stops ahead of the others instead of waiting at each. It leaves its state at
/// each stop in a ring, from which the row is recorded once all lanes have passed.
/// </summary>
internal sealed class Lookahead(Run run, IReadOnlyList<Stop> stops)
{
    // Both are powers of two. The ring must be the longer, or no lane could reach the goal.
    private const int RingLength = 32, StopsAtOnce = 8;

    private readonly RealTable times = new([.. stops.Select(stop => stop.Time), double.NegativeInfinity]);
    private readonly Whole last = new WholeTable([stops.Count - 1])[0];
    private readonly FrameArray ring = new(RingLength * run.State.Length);
    private readonly Var<Whole> ownStop = new(persistent: true);
    private readonly Var<Real> ownTime = new(persistent: true);

    public void Start() => (ownStop.Value, ownTime.Value) = (0, times[0]);

    /// <summary>The stop that all lanes are to pass before this one is recorded. Several share one, since breaking off is slow.</summary>
    public Whole Goal(Whole stop)
    {
        Whole goal = stop | (StopsAtOnce - 1);
        return (goal < last).Choose(goal, last);
    }

    public Mask HasPassed(Whole stop) => ownStop.Value > stop;

    /// <summary>The time of the lane's own next stop, or minus infinity if it has none or the ring has no room.</summary>
    public Real Target(Whole unrecorded) => (ownStop.Value < unrecorded + (RingLength - 1)).Select(ownTime.Value, double.NegativeInfinity);

    /// <summary>Takes some lanes past their own stops.</summary>
    public void Pass(Mask arrived) => Flow.If(arrived, () =>
    {
        Whole stop = ownStop.Value;
        ownStop.SetWhere(arrived, stop + 1);

        // The other lanes write too, to a place that they will write again. That costs less than a branch.
        Flow.Apart("Pass", Breadth.OneLane, () =>
        {
            run.Layout.For(run.State.Length, i => ring[PlaceOf(stop) + i] = run.State[i]);
            ownTime.Value = times[ownStop.Value];
        });
    });

    public LaneArray StateAt(Whole stop) => run.Layout.Scratch(run.State.Length, i => ring[PlaceOf(stop) + i]);

    private Whole PlaceOf(Whole stop) => (stop & (RingLength - 1)) * run.State.Length;
}
