using SirGpu.Kernels.Lanes;

namespace SirGpu.Kernels.Sampling;

/// <summary>Philox4x32-10 (Salmon, Moraes, Dror and Shaw 2011). Each word is the low half of a whole; the high half is noise.</summary>
internal sealed class Philox(ulong key)
{
    private const int Rounds = 10;

    private readonly WholeTable roundKeys = new(RoundKeys(key));

    public (Whole, Whole, Whole, Whole) Encrypt(Whole a, Whole b, Whole c, Whole d)
    {
        for (int round = 0; round < Rounds; round++)
        {
            Whole first = Whole.MultiplyLow(a, 0xD2511F53), second = Whole.MultiplyLow(c, 0xCD9E8D57);
            (a, b, c, d) = (b ^ roundKeys[2 * round] ^ (second >>> 32), second, d ^ roundKeys[(2 * round) + 1] ^ (first >>> 32), first);
        }

        return (a, b, c, d);
    }

    private static long[] RoundKeys(ulong key)
    {
        long[] keys = new long[2 * Rounds];
        for (uint round = 0; round < Rounds; round++)
        {
            keys[2 * round] = (uint)key + (round * 0x9E3779B9);
            keys[(2 * round) + 1] = (uint)(key >> 32) + (round * 0xBB67AE85);
        }

        return keys;
    }
}
