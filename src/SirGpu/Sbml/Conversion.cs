namespace SirGpu.Sbml;

/// <summary>What the writers of a converted model's parts share.</summary>
internal sealed record Conversion(SbmlDocument Document, QuantityTable Quantities, QuantityValues Values, Dependencies Dependencies, EpiText Text)
{
    public static Conversion Of(SbmlDocument document)
    {
        var quantities = new QuantityTable(document);
        return new Conversion(document, quantities, new QuantityValues(document, quantities), new Dependencies(document), new EpiText(document));
    }

    public void AddParameter(string name, Formula value, params string[] remarks)
    {
        Text.Add(Section.Parameters, $"parameter {name} = {value}", remarks);
        Dependencies.AddValue(name, value);
    }

    public void AddLet(string name, Formula value, params string[] remarks)
    {
        Text.Add(Section.Lets, $"let {name} = {value}", remarks);
        Dependencies.AddLet(name, value);
    }
}
