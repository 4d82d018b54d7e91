using SirGpu.Models;

namespace SirGpu.Compiler.Terms;

/// <summary>Rebuilds terms, each once.</summary>
/// <param name="before">May replace a term as a whole.</param>
/// <param name="after">Sees a term that was not replaced, with its operands rewritten.</param>
internal sealed class TermRewriter(Func<Term, Term?>? before = null, Func<Term, Term>? after = null)
{
    private readonly Dictionary<Term, Term> known = [];

    public Term Rewrite(Term term)
    {
        if (!known.TryGetValue(term, out Term? result))
        {
            known[term] = result = before?.Invoke(term) ?? Rebuild(term);
        }

        return result;
    }

    private Term Rebuild(Term term)
    {
        var operands = new Term[term.Operands.Count];
        bool altered = false;
        for (int i = 0; i < operands.Length; i++)
        {
            operands[i] = Rewrite(term[i]);
            altered |= operands[i] != term[i];
        }

        Term rebuilt = altered ? Term.Apply(term.Operator, operands) : term;
        return after?.Invoke(rebuilt) ?? rebuilt;
    }
}
