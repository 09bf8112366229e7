using System.Numerics;
using System.Runtime.InteropServices;
using Hil.Core.Surfaces;

namespace Hil.Bench.Store;

/// <summary>The two blobs of a stored chunk. Both are little-endian, as is every platform that .NET supports.</summary>
internal static class ChunkEncoding
{
    /// <summary>
    /// Levels packed from the lowest bit of each byte upward, with as few bits each as the highest needs.
    /// </summary>
    public static (byte[] Bytes, int Bits) Pack(IReadOnlyList<Pattern> patterns)
    {
        var used = 1u;
        foreach (var pattern in patterns)
        {
            foreach (var level in pattern.Levels)
            {
                used |= level;
            }
        }

        var bits = BitOperations.Log2(used) + 1;
        var bytes = new byte[((patterns.Sum(pattern => (long)pattern.Count) * bits) + 7) / 8];
        var pending = 0u;
        var held = 0;
        var next = 0;
        foreach (var pattern in patterns)
        {
            foreach (var level in pattern.Levels)
            {
                for (pending |= (uint)level << held, held += bits; held >= 8; pending >>= 8, held -= 8)
                {
                    bytes[next++] = (byte)pending;
                }
            }
        }

        if (held > 0)
        {
            bytes[next] = (byte)pending;
        }

        return (bytes, bits);
    }

    public static Pattern[] Unpack(ReadOnlySpan<byte> bytes, int bits, int patternCount, int elementCount)
    {
        var patterns = new Pattern[patternCount];
        var levels = new ushort[elementCount];
        var pending = 0u;
        var held = 0;
        var next = 0;
        for (var i = 0; i < patternCount; i++)
        {
            for (var n = 0; n < elementCount; n++, pending >>= bits, held -= bits)
            {
                for (; held < bits; held += 8)
                {
                    pending |= (uint)bytes[next++] << held;
                }

                levels[n] = (ushort)(pending & ((1u << bits) - 1));
            }

            patterns[i] = new Pattern(levels);
        }

        return patterns;
    }

    public static byte[] ToBytes(IReadOnlyList<Complex> readings) =>
        MemoryMarshal.AsBytes<Complex>([.. readings]).ToArray();

    public static Complex[] ToReadings(ReadOnlySpan<byte> bytes) => MemoryMarshal.Cast<byte, Complex>(bytes).ToArray();
}
