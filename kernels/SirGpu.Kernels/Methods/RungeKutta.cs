using SirGpu.Kernels.Lanes;
using SirGpu.Kernels.Runs;

namespace SirGpu.Kernels.Methods;

/// <summary>A fixed step of a method whose every stage uses only the slope before it: <c>euler</c> and <c>rk4</c>.</summary>
internal sealed class RungeKutta(Run run, Equations equations, Tableau tableau, Real lowestAmount) : IStepRule
{
    public void Take(Step step)
    {
        LaneArray state = run.State, stage = equations.NewStage();
        LaneArray before = run.Layout.Persistent(state.Length), result = run.Layout.Scratch(state.Length);
        run.Layout.For(state.Length, i => stage[i] = before[i] = state[i]);
        Mask suspect = false;
        int last = tableau.Weights.Length - 1;
        for (int number = 0; number <= last; number++)
        {
            LaneArray slopes = equations.Slopes(stage, Real.Fma(step.Size, tableau.Nodes[number], step.Start));
            suspect = number == 0 ? (step.Active & !equations.HasSoundRates(slopes)).Any : suspect;
            Real weight = step.Size * tableau.Weights[number], reach = number == last ? 0 : step.Size * tableau.Matrix[number + 1][^1];
            stage = equations.NewStage();
            run.Layout.For(state.Length, i =>
            {
                Real slope = slopes[i], sum = Real.Fma(weight, slope, number == 0 ? state[i] : result[i]);
                if (number == last)
                {
                    state.SetWhere(step.Active, i, sum);
                }
                else
                {
                    (result[i], stage[i]) = (sum, Real.Fma(reach, slope, state[i]));
                }
            });
        }

        // The diagnosis comes last, since the JIT keeps in memory whatever is live across a call.
        Flow.If(suspect, () => equations.Diagnose(step.Active, before, step.Start, lowestAmount));
        equations.UndoOvershoot(step.Active, state, step.End);
    }
}
