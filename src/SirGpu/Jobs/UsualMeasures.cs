using SirGpu.Models;
using SirGpu.Simulations;

namespace SirGpu.Jobs;

/// <summary>The measures that are taken when the user names none, and those behind an ensemble's summary.</summary>
internal static class UsualMeasures
{
    /// <summary>The infected's peak, and each compartment's final count, totalled over its groups.</summary>
    public static SimulationSpec AddDefaults(SimulationSpec spec)
    {
        (ModelDefinition model, string? infected) = NameTheInfected(spec.Model);
        IEnumerable<string> finals = model.Compartments.Select(compartment => $"{compartment.Name.Split('[')[0]}_final").Distinct();
        return spec with { Model = model, Measures = infected is null ? [.. finals] : [$"{infected}_peak", .. finals] };
    }

    /// <summary>The peak, its time, and early extinction.</summary>
    public static string[] OfSummary(string infected) => [$"{infected}_peak", $"{infected}_peak_time", "extinct_early"];

    /// <summary>The name that stands for all the infected together, added as a <c>let</c> if the model has none.</summary>
    public static (ModelDefinition Model, string? Name) NameTheInfected(ModelDefinition model)
    {
        if (model.Infected.Count == 0)
        {
            return (model, null);
        }

        string stem = model.Compartments[model.Infected[0]].Name.Split('[')[0];
        if (model.Names[stem].Indices.Order().SequenceEqual(model.Infected.Order()))
        {
            return (model, stem);
        }

        string name = "infected";
        while (model.Names.ContainsKey(name))
        {
            name = $"all_{name}";
        }

        NamedTerm total = new(name, Term.Sum(model.Infected.Select(compartment => Term.Leaf(Operator.Compartment, compartment))));
        Dictionary<string, Members> names = new(model.Names) { [name] = new(NameKind.Let, [model.Lets.Count]) };
        return (model with { Lets = [.. model.Lets, total], Names = names }, name);
    }
}
