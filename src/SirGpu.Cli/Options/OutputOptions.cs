using System.CommandLine;
using SirGpu.Cli.Hosting;
using SirGpu.Cli.Output;

namespace SirGpu.Cli.Options;

/// <summary>Where a command's result and picture go.</summary>
internal static class OutputOptions
{
    public static Option<string> Out { get; } = Declare.Value("--out", "FILE", "Writes the result as .csv, .json or .parquet; '-' is CSV on standard output.");

    public static Option<string> Plot { get; } = Declare.Value("--plot", "FILE", "Draws the result as .png or .svg.");

    /// <summary>The file of <c>--out</c>, else a pipe. Null if only a summary is wanted. Open it after the other outputs.</summary>
    public static TableOutput? OpenResult(Invocation call) => call.OpenTable(Out) ?? call.OpenPipe();

    /// <summary>The file of <c>--plot</c>, whose extension is .png or .svg, or null.</summary>
    public static OutputFile? OpenPlot(Invocation call) =>
        call.Get(Plot) is { } path && Path.GetExtension(path).ToLowerInvariant() is not (".png" or ".svg")
            ? throw new InputException($"--plot cannot tell a format from '{path}'. End the name with .png or .svg.")
            : call.OpenFile(Plot);
}
