using System.Reflection;
using SkiaSharp;

namespace SirGpu.Cli.Plots.Drawing;

/// <summary>The typeface that ships with the tool, so that plots need no installed font and look the same everywhere.</summary>
internal static class PlotFont
{
    public static SKTypeface Regular { get; } = Load("/Assets/Inter-Regular.ttf");

    /// <summary>The font package's assembly keeps its files in one resource: an index of names, offsets and sizes, then their bytes.</summary>
    private static SKTypeface Load(string name)
    {
        using var package = new BinaryReader(typeof(PlotFont).Assembly.GetManifestResourceStream(nameof(PlotFont))!);
        using var reader = new BinaryReader(Assembly.Load(package.ReadBytes((int)package.BaseStream.Length)).GetManifestResourceStream("!AvaloniaResources")!);
        int dataStart = sizeof(int) + reader.ReadInt32();
        _ = reader.ReadInt32(); // The index's version.
        for (int files = reader.ReadInt32(); files > 0; files--)
        {
            (string file, int offset, int size) = (reader.ReadString(), reader.ReadInt32(), reader.ReadInt32());
            if (file == name)
            {
                reader.BaseStream.Position = dataStart + offset;
                return SKTypeface.FromData(SKData.CreateCopy(reader.ReadBytes(size)));
            }
        }

        throw new InvalidOperationException($"The font package lacks {name}.");
    }
}
