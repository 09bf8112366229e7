using System.Buffers.Binary;
using System.IO.Hashing;
using Hil.SimulatedDevices.Scpi;

namespace Hil.SimulatedDevices.Controllers;

/// <summary>The payload of a controller's block: packed patterns, and then their CRC-32, big-endian.</summary>
internal static class PatternBlock
{
    private const int CrcBytes = 4;

    public static byte[] WithCrc(byte[] packed)
    {
        byte[] block = [.. packed, .. new byte[CrcBytes]];
        BinaryPrimitives.WriteUInt32BigEndian(block.AsSpan(packed.Length), Crc32.HashToUInt32(packed));
        return block;
    }

    /// <summary>The packed patterns of a block, which must hold from one to <paramref name="maxPatterns"/>.</summary>
    public static ReadOnlyMemory<byte> Read(ReadOnlyMemory<byte> block, int patternBytes, int maxPatterns)
    {
        var (count, spareBytes) = Math.DivRem(block.Length - CrcBytes, patternBytes);
        ScpiException.ThrowIf(count < 1 || count > maxPatterns || spareBytes != 0, ScpiError.InvalidBlock);
        var packed = block[..^CrcBytes];
        var crc = BinaryPrimitives.ReadUInt32BigEndian(block.Span[^CrcBytes..]);
        ScpiException.ThrowIf(Crc32.HashToUInt32(packed.Span) != crc, ScpiError.BlockCrc);
        return packed;
    }
}
