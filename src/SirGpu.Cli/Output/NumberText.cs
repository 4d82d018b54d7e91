using System.Buffers.Text;

namespace SirGpu.Cli.Output;

/// <summary>The shortest text that reads back as the same double, in UTF-8.</summary>
internal static class NumberText
{
    public const int MostBytes = 32;

    private const double LargestExactInteger = 1L << 53;

    /// <summary>Returns the number of bytes written.</summary>
    public static int Write(double value, Span<byte> destination)
    {
        bool isInteger = Math.Abs(value) <= LargestExactInteger && value == Math.Floor(value);
        _ = isInteger ? Utf8Formatter.TryFormat((long)value, destination, out int written) : Utf8Formatter.TryFormat(value, destination, out written);
        return written;
    }
}
