namespace SirGpu.Cli.Plots;

internal enum PlotFormat
{
    Png,
    Svg,
}

internal static class PlotFormats
{
    /// <summary>The format that a file's name asks for.</summary>
    public static PlotFormat Of(string path) => Path.GetExtension(path).ToUpperInvariant() switch
    {
        ".PNG" => PlotFormat.Png,
        ".SVG" => PlotFormat.Svg,
        _ => throw new InputException($"Cannot tell the format of the plot '{path}'. End its name with .png or .svg."),
    };
}
