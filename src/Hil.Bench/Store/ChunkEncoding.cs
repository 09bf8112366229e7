using System.Numerics;
using System.Runtime.InteropServices;
using Hil.Core.Surfaces;

namespace Hil.Bench.Store;

/// <summary>
/// Encodes a chunk's patterns and its readings as two blobs. Both are little-endian, as is every platform that .NET
/// supports.
/// </summary>
internal static class ChunkEncoding
{
    /// <summary>
    /// Levels packed from the lowest bit of each byte upward, with as few bits each as the highest needs.
    /// </summary>
    public static (byte[] Bytes, int Bits) Pack(IReadOnlyList<Pattern> patterns)
    {
        var usedBits = 1u;
        foreach (var pattern in patterns)
        {
            foreach (var level in pattern.Levels)
            {
                usedBits |= level;
            }
        }

        var bits = BitOperations.Log2(usedBits) + 1;
        var bytes = new byte[((patterns.Sum(pattern => (long)pattern.Count) * bits) + 7) / 8];
        var pending = 0u;
        var pendingBits = 0;
        var nextByte = 0;
        foreach (var pattern in patterns)
        {
            foreach (var level in pattern.Levels)
            {
                pending |= (uint)level << pendingBits;
                pendingBits += bits;
                while (pendingBits >= 8)
                {
                    bytes[nextByte++] = (byte)pending;
                    pending >>= 8;
                    pendingBits -= 8;
                }
            }
        }

        if (pendingBits > 0)
        {
            bytes[nextByte] = (byte)pending;
        }

        return (bytes, bits);
    }

    public static Pattern[] Unpack(ReadOnlySpan<byte> bytes, int bits, int patternCount, int elementCount)
    {
        var patterns = new Pattern[patternCount];
        var levels = new ushort[elementCount];
        var pending = 0u;
        var pendingBits = 0;
        var nextByte = 0;
        for (var i = 0; i < patternCount; i++)
        {
            for (var element = 0; element < elementCount; element++)
            {
                while (pendingBits < bits)
                {
                    pending |= (uint)bytes[nextByte++] << pendingBits;
                    pendingBits += 8;
                }

                levels[element] = (ushort)(pending & ((1u << bits) - 1));
                pending >>= bits;
                pendingBits -= bits;
            }

            patterns[i] = new Pattern(levels);
        }

        return patterns;
    }

    /// <summary>The real and then the imaginary part of each reading, as doubles.</summary>
    public static byte[] ToBytes(IReadOnlyList<Complex> readings) =>
        MemoryMarshal.AsBytes<Complex>([.. readings]).ToArray();

    public static Complex[] ToReadings(ReadOnlySpan<byte> bytes) => MemoryMarshal.Cast<byte, Complex>(bytes).ToArray();
}
