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
    private readonly int _bits = BitOperations.Log2((uint)levels - 1) + 1;

    public int PatternBytes => ((elements * _bits) + 7) / 8;

    /// <summary>A definite-length block of the bytes and their CRC-32.</summary>
    public static byte[] Block(ReadOnlySpan<byte> packed)
    {
        var length = (packed.Length + 4).ToString(CultureInfo.InvariantCulture);
        byte[] block = [.. Encoding.ASCII.GetBytes(Invariant($"#{length.Length}{length}")), .. packed, 0, 0, 0, 0];
        BinaryPrimitives.WriteUInt32BigEndian(block.AsSpan(^4), Crc32.HashToUInt32(packed));
        return block;
    }

    public byte[] Pack(IReadOnlyList<Pattern> patterns)
    {
        var packed = new byte[patterns.Count * PatternBytes];
        var next = 0;
        foreach (var pattern in patterns)
        {
            var pending = 0;
            var count = 0;
            foreach (var level in pattern.Levels)
            {
                for ((pending, count) = ((pending << _bits) | level, count + _bits); count >= 8; count -= 8)
                {
                    packed[next++] = (byte)(pending >> (count - 8));
                }
            }

            if (count > 0)
            {
                packed[next++] = (byte)(pending << (8 - count));
            }
        }

        return packed;
    }

    public Pattern Unpack(ReadOnlySpan<byte> packed)
    {
        var unpacked = new ushort[elements];
        var pending = 0;
        var count = 0;
        var next = 0;
        for (var n = 0; n < elements; n++)
        {
            for (; count < _bits; count += 8)
            {
                pending = (pending << 8) | packed[next++];
            }

            count -= _bits;
            unpacked[n] = (ushort)((pending >> count) & ((1 << _bits) - 1));
        }

        return new Pattern(unpacked);
    }

    /// <summary>The pattern in a block's payload.</summary>
    public Pattern UnpackChecked(ReadOnlySpan<byte> payload)
    {
        if (
            payload.Length != PatternBytes + 4
            || Crc32.HashToUInt32(payload[..^4]) != BinaryPrimitives.ReadUInt32BigEndian(payload[^4..])
        )
        {
            throw new InvalidDataException("the pattern read back fails its CRC");
        }

        return Unpack(payload);
    }
}
