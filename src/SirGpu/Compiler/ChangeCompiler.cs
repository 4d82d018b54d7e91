using SirGpu.Compiler.Terms;
using SirGpu.Kernels.Lanes;
using SirGpu.Kernels.Runs;
using SirGpu.Models;
using static SirGpu.Compiler.Terms.Build;

namespace SirGpu.Compiler;

/// <summary>Compiles <c>at</c>, <c>when</c>, <c>series</c> and the jumps of time in rates and conditions.</summary>
internal static class ChangeCompiler
{
    /// <summary>Null if there are none. The rates must have been through <see cref="ModelTerms.Running"/>, which finds their switches.</summary>
    public static ChangeSet? Compile(Workbench bench, LaneArray state)
    {
        (ModelDefinition model, ModelTerms terms) = (bench.Plan.Model, bench.Terms);
        if (model.Changes.Count + model.Series.Count + terms.Switches.Count == 0)
        {
            return null;
        }

        List<Term> times = [], conditions = [];
        List<Rule> rules = [];
        foreach (Change change in model.Changes)
        {
            bool isTimed = change.Kind == ChangeKind.At;
            (isTimed ? times : conditions).Add(isTimed ? terms.AtStart(change.Trigger) : Truth(terms.Plain(change.Trigger)));
            rules.Add(new Rule(
                isTimed,
                (isTimed ? times : conditions).Count - 1,
                bench.Formulas.Whole("Assigned", change.Assignments.Select(assignment => terms.Plain(assignment.Value))),
                [.. change.Assignments.Select(assignment => assignment.Target.Operator == Operator.Compartment
                    ? (state, assignment.Target.Index)
                    : PlaceOf(terms.CellOf(assignment.Target)))]));
        }

        // Between Gillespie's events the state is still, so a condition on both it and the time switches at a time that can be found.
        List<Term> jumps = [.. Term.Walk(conditions).Where(term => ModelTerms.IsJump(term) && UsesTime([term])
            && (bench.Graph.TierOf(term) == Tier.Timed || bench.Spec.Method == Method.Gillespie))];
        IFormula totals = bench.Formulas.Whole("Totals", terms.Totals.Select(total => total.Value));
        return new ChangeSet
        {
            Rules = rules,
            RuleTimes = bench.Formulas.Whole("ChangeTimes", times),
            Conditions = bench.Formulas.Whole("Conditions", conditions),
            Timelines = [.. model.Series.Select((series, i) => TimelineOf(series, terms.CellOf(Term.Leaf(Operator.Series, i))))],
            Switches = SwitchesOf(bench, [.. terms.Switches.Select(entry => entry.Value), .. jumps]),
            SwitchesFollowState = jumps.Exists(jump => bench.Graph.TierOf(jump) == Tier.Dynamic),
            AssignsCompartments = terms.AssignsCompartments,
            Refresh = assigned =>
            {
                LaneArray sums = totals.Evaluate(state, 0);
                for (int i = 0; i < totals.Count; i++)
                {
                    terms.Totals[i].Cell.Array.SetWhere(assigned, terms.Totals[i].Cell.Index, sums[i]);
                }

                bench.Formulas.RefreshInvariants();
            },
        };
    }

    private static (LaneArray Array, int Index) PlaceOf(Cell cell) => (cell.Array, cell.Index);

    private static Timeline TimelineOf(Series series, Cell cell) => new(series.Times, series.Values, cell.Array, cell.Index);

    private static Switches? SwitchesOf(Workbench bench, List<Term> jumps)
    {
        if (jumps.Count == 0)
        {
            return null;
        }

        LaneArray end = bench.Layout.Scratch(1);
        var bounds = new TimeBounds(bench.Graph.NewCell(end, 0, Tier.Dynamic));
        Term steady = Not(Term.Sum(jumps.Select(bounds.Of).Select(jump => Not(Equal(jump.Low, jump.High)))));
        return new Switches(
            bench.Formulas.Whole("Switches", bench.Terms.Switches.Select(entry => entry.Value)),
            [.. bench.Terms.Switches.Select(entry => PlaceOf(entry.Cell))],
            bench.Formulas.Whole("Steady", [steady]),
            end);
    }
}
