using System.Buffers.Binary;
using System.Globalization;
using System.IO.Hashing;
using System.Numerics;
using System.Text;
using Hil.Core.Surfaces;
using static System.FormattableString;

namespace Hil.Drivers.Controllers;

/// <summary>
/// Patterns as the wire carries them: the fewest bits that hold a level, most significant first, each pattern padded to
/// whole bytes.
/// </summary>
internal sealed class PatternPacking(int elements, int levels)
{
    private const int CrcBytes = sizeof(uint);

    private readonly int _bitsPerLevel = BitOperations.Log2((uint)levels - 1) + 1;

    public int PatternBytes => ((elements * _bitsPerLevel) + 7) / 8;

    /// <summary>A definite-length block of the bytes and their CRC-32.</summary>
    public static byte[] Block(ReadOnlySpan<byte> packed)
    {
        var length = (packed.Length + CrcBytes).ToString(CultureInfo.InvariantCulture);
        byte[] block = [.. Encoding.ASCII.GetBytes(Invariant($"#{length.Length}{length}")), .. packed, 0, 0, 0, 0];
        BinaryPrimitives.WriteUInt32BigEndian(block.AsSpan(^CrcBytes), Crc32.HashToUInt32(packed));
        return block;
    }

    public byte[] Pack(IReadOnlyList<Pattern> patterns)
    {
        var packed = new byte[patterns.Count * PatternBytes];
        var next = 0;
        foreach (var pattern in patterns)
        {
            var pending = 0;
            var pendingBits = 0;
            foreach (var level in pattern.Levels)
            {
                pending = (pending << _bitsPerLevel) | level;
                pendingBits += _bitsPerLevel;
                while (pendingBits >= 8)
                {
                    pendingBits -= 8;
                    packed[next++] = (byte)(pending >> pendingBits);
                }
            }

            if (pendingBits > 0)
            {
                packed[next++] = (byte)(pending << (8 - pendingBits));
            }
        }

        return packed;
    }

    public Pattern Unpack(ReadOnlySpan<byte> packed)
    {
        var unpacked = new ushort[elements];
        var pending = 0;
        var pendingBits = 0;
        var next = 0;
        for (var element = 0; element < elements; element++)
        {
            for (; pendingBits < _bitsPerLevel; pendingBits += 8)
            {
                pending = (pending << 8) | packed[next++];
            }

            pendingBits -= _bitsPerLevel;
            unpacked[element] = (ushort)((pending >> pendingBits) & ((1 << _bitsPerLevel) - 1));
        }

        return new Pattern(unpacked);
    }

    /// <summary>The pattern in a block's payload, after its length and its CRC have been checked.</summary>
    public Pattern UnpackChecked(ReadOnlySpan<byte> payload)
    {
        if (
            payload.Length != PatternBytes + CrcBytes
            || Crc32.HashToUInt32(payload[..^CrcBytes]) != BinaryPrimitives.ReadUInt32BigEndian(payload[^CrcBytes..])
        )
        {
            throw new InvalidDataException("the pattern read back fails its CRC");
        }

        return Unpack(payload);
    }
}
