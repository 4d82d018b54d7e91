using SirGpu.Compiler.Terms;
using SirGpu.Kernels.Runs;
using SirGpu.Models;
using static SirGpu.Compiler.Terms.Build;

namespace SirGpu.Compiler;

/// <summary>The transitions as each kind of method needs them. None fires while something that it takes is missing.</summary>
internal sealed class TransitionTerms
{
    private readonly IReadOnlyList<Transition> transitions;
    private readonly RateAlgebra algebra;
    private readonly Term[] rates;

    public TransitionTerms(JobPlan plan, ModelTerms terms, RateAlgebra algebra)
    {
        (transitions, this.algebra) = (plan.Model.Transitions, algebra);
        rates = [.. transitions.Select(transition => terms.Running(transition.Rate))];
        ILookup<int, int> counters = plan.Counters
            .SelectMany((counted, counter) => counted.Select(j => (Transition: j, Index: plan.Model.Compartments.Count + counter)))
            .ToLookup(entry => entry.Transition, entry => entry.Index);
        Reactions = [.. transitions.Select((transition, j) => new Reaction(
            [.. transition.NetChange().Select(amount => (amount.Compartment, amount.Count)), .. counters[j].Select(index => (index, 1))],
            JobPlan.SourceOf(transition),
            transition.NetChange().Where(amount => amount.Count > 0).Select(amount => amount.Compartment).FirstOrDefault(-1)))];
        Effects = Reactions.SelectMany((reaction, j) => reaction.Effects.Select(effect => (effect.Index, Entry: (effect.Amount, j))))
            .ToLookup(effect => effect.Index, effect => effect.Entry);
    }

    public IReadOnlyList<Reaction> Reactions { get; }

    /// <summary>For each entry of the state, the transitions that change it and by how much.</summary>
    public ILookup<int, (int Amount, int Transition)> Effects { get; }

    /// <summary>The rates as written.</summary>
    public Term[] RawRates() => [.. rates.Select(algebra.Gathered)];

    /// <summary>The rates of events among whole individuals.</summary>
    public Term[] EventRates() => [.. rates.Select((rate, j) => Guarded(algebra.Gathered(rate), j, -1))];

    /// <summary>
    /// Each rate for one individual in its source, or the whole rate where there is none. Where the source is a factor
    /// of the rate it cancels, so that someone who enters an empty compartment within a step can leave it again.
    /// </summary>
    public Term[] Hazards() => [.. rates.Select((rate, j) =>
    {
        int source = Reactions[j].Source;
        Term hazard = source < 0 ? algebra.Gathered(rate)
            : algebra.Over(rate, source) is { } cancelled ? algebra.Gathered(cancelled)
            : If(Less(0, State(source)), algebra.Gathered(rate) / State(source), 0);
        return Guarded(hazard, j, source);
    })];

    /// <summary>For each compartment that has any, the exits whose rates do not vanish with it.</summary>
    public List<(int Compartment, int[] Exits)> Drains() =>
    [
        .. Effects.Select(effects => (effects.Key, Exits: effects.Where(effect => effect.Amount < 0 && !Vanishes(effect.Transition, effects.Key))
            .Select(effect => effect.Transition).ToArray())).Where(drain => drain.Exits.Length > 0).OrderBy(drain => drain.Key),
    ];

    /// <summary>The rates of continuous flows. An empty compartment lets out no more than comes in.</summary>
    public Term[] Flows()
    {
        Term[] flows = RawRates();
        List<(int Compartment, int[] Exits)> drains = Drains();
        for (int j = 0; j < flows.Length; j++)
        {
            foreach (Amount needed in transitions[j].Reactants.Where(reactant => !Vanishes(j, reactant.Compartment)))
            {
                bool isTaken = Reactions[j].Effects.Any(effect => effect.Index == needed.Compartment && effect.Amount < 0);
                flows[j] = isTaken ? flows[j] : If(Less(0, State(needed.Compartment)), flows[j], 0);
            }
        }

        // Along a chain of empty compartments each passes on what the one before let out. A ring of them lets out nothing.
        Dictionary<int, int[]> waiting = drains.ToDictionary(drain => drain.Compartment, drain => drain.Exits);
        Term[] closed = [.. flows];
        drains.ForEach(drain => Array.ForEach(drain.Exits, j => closed[j] = If(Less(0, State(drain.Compartment)), closed[j], 0)));
        drains.ForEach(drain => Limit(drain.Compartment, 0));
        return flows;

        void Limit(int compartment, int depth)
        {
            if (depth > Term.MaxDepth / 8 || !waiting.Remove(compartment, out int[]? exits))
            {
                return;
            }

            (int Amount, int Transition)[] inflows = [.. Effects[compartment].Where(effect => effect.Amount > 0)];
            Array.ForEach([.. inflows.SelectMany(inflow => transitions[inflow.Transition].Reactants)], source => Limit(source.Compartment, depth + 1));
            Term supply = Dot(inflows.Select(inflow => ((Term)inflow.Amount, closed[inflow.Transition])));
            Term demand = Dot(Effects[compartment].Where(effect => exits.Contains(effect.Transition)).Select(exit => ((Term)(-exit.Amount), flows[exit.Transition])));
            Term share = If(Less(0, State(compartment)), 1, If(Less(supply, demand), Max(0, supply) / demand, 1));
            Array.ForEach(exits, j => closed[j] = flows[j] *= share);
        }
    }

    private bool Vanishes(int transition, int compartment) => algebra.Over(rates[transition], compartment) is not null;

    private Term Guarded(Term value, int transition, int source) => transitions[transition].Reactants
        .Where(reactant => reactant.Count > 1 || (reactant.Compartment != source && !Vanishes(transition, reactant.Compartment)))
        .Aggregate(value, (guarded, reactant) => If(AtMost(reactant.Count, State(reactant.Compartment)), guarded, 0));
}
