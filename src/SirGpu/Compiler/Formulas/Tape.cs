using SirGpu.Compiler.Terms;
using SirGpu.Kernels.Lanes;
using SirGpu.Models;

namespace SirGpu.Compiler.Formulas;

/// <summary>
/// A large formula as tables and one loop for each kind of operation, so that its code does not grow with the model.
/// Operations of one kind that do not depend on each other form a batch. The arithmetic is that of written-out code.
/// </summary>
internal sealed class Tape(TermGraph graph, Func<Term, double> fixedValue, FrameArray state, FrameArray clock)
{
    /// <summary>A line has the slot of its result and three more numbers.</summary>
    private const int LineLength = 4;

    // Two kinds of line borrow operators. Number loads a fixed value, and Sum adds up fixed multiples of
    // slots; like Dot, it gives a range in the lists of factors.
    private readonly List<(int Level, Operator Kind, int[] Line)> lines = [];
    private readonly List<double> fixedFactors = [];
    private readonly List<long> factorSlots = [];
    private readonly Dictionary<Term, (int Slot, int Level)> placed = [];

    public void Run(List<Term> operations, IReadOnlyList<Term> results, IReadOnlyList<Cell> targets)
    {
        operations.ForEach(Add);
        for (int i = 0; i < results.Count; i++)
        {
            AddMultiples(SlotOf(targets[i]), [(1, results[i])]);
        }

        var batches = lines.GroupBy(line => (line.Level, line.Kind)).OrderBy(batch => batch.Key.Level).ToList();
        var numbers = new WholeTable(batches.SelectMany(batch => batch).SelectMany(line => line.Line).Select(number => (long)number));
        var kinds = new WholeTable(batches.Select(batch => (long)batch.Key.Kind));
        long end = 0;
        var starts = new WholeTable([0, .. batches.Select(batch => end += batch.Count())]);
        var factors = new RealTable(fixedFactors);
        var slots = new WholeTable(factorSlots);
        Flow.For(0, batches.Count, batch =>
        {
            foreach (Operator kind in batches.Select(each => each.Key.Kind).Distinct())
            {
                Flow.If(kinds[batch].Is((long)kind), () => Flow.For(starts[batch], starts[batch + 1], line =>
                {
                    Whole Number(int i) => numbers[(line * LineLength) + i];
                    Frame.Store(Number(0), Execute(kind, Number, factors, slots));
                }));
            }
        });
    }

    private static Real Execute(Operator kind, Func<int, Whole> number, RealTable factors, WholeTable slots)
    {
        Real Slot(Whole slot) => Frame.Load<Real>(slot);

        if (kind == Operator.Number)
        {
            return factors[number(1)];
        }

        if (kind is not (Operator.Sum or Operator.Dot))
        {
            // Loads that the operator does not use are dropped.
            return TermCode.Apply(kind, Slot(number(1)), Slot(number(2)), Slot(number(3)));
        }

        Whole first = number(1), shift = number(3);
        Real Factor(Whole i) => kind == Operator.Sum ? factors[i + shift] : Slot(slots[i + shift]);
        var sum = Var.Of(Factor(first) * Slot(slots[first]));
        Flow.For(first + 1, number(2), i => sum.Value = Real.Fma(Factor(i), Slot(slots[i]), sum.Value));
        return sum.Value;
    }

    private static int SlotOf(Cell cell) => ((FrameArray)cell.Array).FirstSlot + cell.Index;

    private void Add(Term term)
    {
        int slot = new FrameArray(1).FirstSlot;
        Term[][] pairs = term.Operator is Operator.Dot or Operator.Multiply ? [.. term.Operands.Chunk(2)] : [];
        int level;
        if (term.Operator == Operator.Sum)
        {
            level = AddMultiples(slot, [.. term.Operands.Select(operand => (1.0, operand))]);
        }
        else if (pairs.Length > 0 && Array.TrueForAll(pairs, pair => graph.TierOf(pair[0]) == Tier.Fixed))
        {
            level = AddMultiples(slot, [.. pairs.Select(pair => (fixedValue(pair[0]), pair[1]))]);
        }
        else if (term.Operator == Operator.Dot)
        {
            int first = factorSlots.Count;
            factorSlots.AddRange(pairs.Select(pair => pair[1]).Concat(pairs.Select(pair => pair[0])).Select(factor => (long)Place(factor).Slot));
            level = AddLine(Operator.Dot, term.Operands, slot, first, first + pairs.Length, pairs.Length);
        }
        else
        {
            level = AddLine(term.Operator, term.Operands, [slot, .. term.Operands.Select(operand => Place(operand).Slot)]);
        }

        placed[term] = (slot, level);
    }

    private int AddMultiples(int slot, (double Factor, Term Body)[] products)
    {
        int first = factorSlots.Count;
        factorSlots.AddRange(products.Select(product => (long)Place(product.Body).Slot));
        int shift = fixedFactors.Count - first;
        fixedFactors.AddRange(products.Select(product => product.Factor));
        return AddLine(Operator.Sum, products.Select(product => product.Body), slot, first, first + products.Length, shift);
    }

    private int AddLine(Operator kind, IEnumerable<Term> operands, params int[] numbers)
    {
        int level = 1 + operands.Select(operand => Place(operand).Level).DefaultIfEmpty().Max();
        Array.Resize(ref numbers, LineLength);
        lines.Add((level, kind, numbers));
        return level;
    }

    private (int Slot, int Level) Place(Term term)
    {
        if (!placed.TryGetValue(term, out (int Slot, int Level) place))
        {
            placed[term] = place = term.Operator switch
            {
                Operator.Time => (clock.FirstSlot, 0),
                Operator.Compartment => (state.FirstSlot + term.Index, 0),
                Operator.Cell => (SlotOf(graph.CellOf(term)), 0),
                _ => PlaceFixed(term),
            };
        }

        return place;
    }

    private (int Slot, int Level) PlaceFixed(Term term)
    {
        int slot = new FrameArray(1).FirstSlot;
        fixedFactors.Add(fixedValue(term));
        return (slot, AddLine(Operator.Number, [], slot, fixedFactors.Count - 1));
    }
}
