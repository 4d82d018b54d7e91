using SirGpu.Kernels.Lanes;
using SirGpu.Kernels.Runs;

namespace SirGpu.Kernels.Methods;

/// <summary>A fixed step of a method whose every stage uses only the slope before it: <c>euler</c> and <c>rk4</c>.</summary>
internal sealed class RungeKutta(Run run, Equations equations, Tableau tableau, Real lowestAmount) : IStepRule
{
    public void Take(Step step)
    {
        LaneArray state = run.State;
        LaneArray slopes = equations.Slopes(i => state[i], step.Start);
        Mask sound = equations.HasSoundRates(slopes);
        LaneArray result = run.Layout.Scratch(state.Length, i => Real.Fma(step.Size * tableau.Weights[0], slopes[i], state[i]));
        for (int stage = 1; stage < tableau.Weights.Length; stage++)
        {
            Real reach = step.Size * tableau.Matrix[stage][^1], weight = step.Size * tableau.Weights[stage];
            LaneArray previous = slopes;
            slopes = equations.Slopes(i => Real.Fma(reach, previous[i], state[i]), Real.Fma(step.Size, tableau.Nodes[stage], step.Start));
            run.Layout.For(state.Length, i => result[i] = Real.Fma(weight, slopes[i], result[i]));
        }

        equations.Diagnose(step.Active & !sound, step.Start, lowestAmount);
        run.Layout.For(state.Length, i => state.SetWhere(step.Active, i, result[i]));
        equations.UndoOvershoot(step.Active, state, step.End);
    }
}
