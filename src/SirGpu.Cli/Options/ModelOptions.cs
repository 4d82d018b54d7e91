using System.CommandLine;
using System.Globalization;
using SirGpu.Cli.Hosting;

namespace SirGpu.Cli.Options;

/// <summary>The model that a command works on.</summary>
internal static class ModelOptions
{
    public static Argument<string> Name { get; } = new("MODEL") { Description = "A built-in name (see 'sirgpu models'), an .epi file or an SBML file." };

    public static Option<string[]> Set { get; } = Declare.Repeated(
        "--set", "NAME=VALUE", "A parameter or an initial value; or the file of a group, grouped value or series. Repeats.");

    public static IReadOnlyList<Symbol> All { get; } = [Name, Set];

    /// <summary>Loads the model with its settings, gives its warnings, and protects its files from being overwritten.</summary>
    public static Model Load(Invocation call)
    {
        Model model = Apply(call, Model.Load(call.Get(Name)), call.Pairs(Set), Set);
        call.Files.Protect(call.Get(Name));
        return model;
    }

    /// <summary>The model with values and files, as given to an option, in place of its own.</summary>
    public static Model Apply(Invocation call, Model model, IReadOnlyList<(string Name, string Value)> settings, Option option)
    {
        ILookup<bool, (string Name, string Value)> byIsFile = settings.ToLookup(setting =>
            model.TakesFile(setting.Name) && !double.TryParse(setting.Value.Replace(',', '.'), NumberStyles.Float, CultureInfo.InvariantCulture, out _));
        model = byIsFile.Contains(true) ? model.WithFiles(byIsFile[true]) : model;
        foreach ((string name, string value) in byIsFile[false])
        {
            model = model.With(model.SettableName(name), Values.Number(value, $"{option.Name} {name}"));
        }

        call.Terminal.Warn(model.Warnings);
        call.Files.Protect(model.DataFiles);
        return model;
    }
}
