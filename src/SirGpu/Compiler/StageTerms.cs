using SirGpu.Compiler.Terms;
using SirGpu.Kernels.Methods;
using SirGpu.Models;
using static SirGpu.Compiler.Terms.Build;

namespace SirGpu.Compiler;

/// <summary>
/// The stages of a Runge-Kutta method in which each uses only the slope before it. A rate is an invariant coefficient
/// times a body. Only the bodies are summed over the stages; coefficients, weights and the step are multiplied once,
/// outside the loop. A stage gives the next state and then those sums, and the next reads both as its state.
/// </summary>
internal static class StageTerms
{
    /// <param name="tableau">The method.</param>
    /// <param name="transitions">The model.</param>
    /// <param name="rates">Each transition's flow.</param>
    /// <param name="start">The state at the start of the step.</param>
    /// <param name="size">The size of the step.</param>
    public static IEnumerable<Term[]> Of(Tableau tableau, TransitionTerms transitions, Term[] rates, Term[] start, Term size)
    {
        (Term Coefficient, Term Body)[] parts = [.. rates.Select(transitions.Algebra.Split)];
        Term[] bodies = [.. parts.Select(part => part.Body)];

        // The bodies that take longest to compute are added last.
        IEnumerable<Term> Advanced(double fraction, Term[] by) => start.Select((from, i) => Dot(
        [
            (Term.One, from),
            .. transitions.Effects[i].OrderBy(effect => bodies[effect.Transition].Depth)
                .Select(effect => (size * (fraction * effect.Amount) * parts[effect.Transition].Coefficient, by[effect.Transition])),
        ]));

        for (int stage = 0; stage < tableau.Weights.Length; stage++)
        {
            Term weight = tableau.Weights[stage] / tableau.Weights[0];
            Term[] sums = stage == 0 ? bodies : [.. bodies.Select((body, j) => Dot([(Term.One, State(start.Length + j)), (weight, body)]))];
            Term[] results = stage == tableau.Weights.Length - 1 ? [.. Advanced(tableau.Weights[0], sums)] : [.. Advanced(tableau.Matrix[stage + 1][^1], bodies), .. sums];
            yield return stage == 0 ? [.. results, .. rates] : results;
        }
    }
}
