using System.Buffers.Text;

namespace SirGpu.Cli.Output;

/// <summary>
/// The shortest text that reads back as the same double, in UTF-8. The runtime's formatter would cost a large part of a
/// sweep's time, so values of everyday size take a path that needs only exact 128-bit products.
/// </summary>
internal static class NumberText
{
    public const int MostBytes = 32;

    private const double LargestExactInteger = 1L << 53;
    private const double SmallestWithoutExponent = 1e-4;
    private const ulong HiddenBit = 1UL << 52;

    /// <summary>5^0 to 5^20. The spacing of doubles from <see cref="SmallestWithoutExponent"/> up is above 10^-20.</summary>
    private static ReadOnlySpan<ulong> PowersOfFive =>
    [
        1, 5, 25, 125, 625, 3125, 15625, 78125, 390625, 1953125, 9765625, 48828125, 244140625, 1220703125, 6103515625,
        30517578125, 152587890625, 762939453125, 3814697265625, 19073486328125, 95367431640625,
    ];

    /// <summary>Returns the number of bytes written.</summary>
    public static int Write(double value, Span<byte> destination)
    {
        double size = Math.Abs(value);
        int written;
        if (size <= LargestExactInteger && size == Math.Floor(size))
        {
            Utf8Formatter.TryFormat((long)value, destination, out written);
        }
        else if (size is >= SmallestWithoutExponent and < LargestExactInteger && !double.IsPow2(size))
        {
            int sign = value < 0 ? 1 : 0;
            destination[0] = (byte)'-';
            (ulong digits, int decimals) = ShortestDecimal(size);
            written = sign + WriteDecimal(digits, decimals, destination[sign..]);
        }
        else
        {
            Utf8Formatter.TryFormat(value, destination, out written);
        }

        return written;
    }

    /// <summary>
    /// The value is c / 2^e, and whatever lies within half a spacing of it reads back as it. (At a power of two the
    /// spacing below is smaller, which is why those do not come here.) Scaled by the least 10^n that makes the spacing
    /// at least 1, that interval holds an integer, and at most one multiple of ten: the shorter, if it is there.
    /// Its ends, (2c ± 1) 5^n / 2^(e - n + 1), have odd numerators and so are never integers themselves.
    /// </summary>
    private static (ulong Digits, int Decimals) ShortestDecimal(double value)
    {
        ulong bits = BitConverter.DoubleToUInt64Bits(value);
        ulong twice = 2 * ((bits & (HiddenBit - 1)) | HiddenBit);
        int exponent = 1075 - (int)(bits >> 52);

        // 1233 / 4096 is log10(2), closely enough for these exponents.
        int decimals = ((exponent * 1233) >> 12) + 1;
        int shift = exponent - decimals + 1;
        ulong scale = PowersOfFive[decimals];
        ulong high = Math.BigMul(twice, scale, out ulong low);
        ulong whole = (high << (64 - shift)) | (low >> shift);
        long fraction = (long)(low & ((1UL << shift) - 1));

        ulong tens = (whole + (ulong)((fraction + (long)scale) >> shift)) / 10;
        if (10 * tens <= whole + (ulong)((fraction - (long)scale) >> shift))
        {
            // The nearest integer, and of two the even one.
            return (whole + (((ulong)fraction + (1UL << (shift - 1)) - 1 + (whole & 1)) >> shift), decimals);
        }

        for (decimals--; tens % 10 == 0; decimals--)
        {
            tens /= 10;
        }

        return (tens, decimals);
    }

    private static int WriteDecimal(ulong digits, int decimals, Span<byte> destination)
    {
        Utf8Formatter.TryFormat(digits, destination[1..], out int count);
        int before = count - decimals;
        if (before > 0)
        {
            for (int i = 0; i < before; i++)
            {
                destination[i] = destination[i + 1];
            }

            destination[before] = (byte)'.';
            return count + 1;
        }

        destination.Slice(1, count).CopyTo(destination[(2 - before)..]);
        "0.000"u8[..(2 - before)].CopyTo(destination);
        return decimals + 2;
    }
}
