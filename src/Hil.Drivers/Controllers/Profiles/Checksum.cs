using System.IO.Hashing;
using Hil.Core.Input;

namespace Hil.Drivers.Controllers.Profiles;

/// <summary>The checksum of a frame, and how it is written.</summary>
internal sealed class Checksum
{
    // The parameters are those of the catalogue of CRC algorithms: CRC-8/SMBUS, CRC-16/IBM-3740, /XMODEM and /MODBUS.
    private static readonly Dictionary<string, Algorithm> Algorithms = new(StringComparer.OrdinalIgnoreCase)
    {
        ["sum8"] = new(1, bytes => bytes.Aggregate(0u, (sum, next) => sum + next)),
        ["xor8"] = new(1, bytes => bytes.Aggregate(0u, (sum, next) => sum ^ next)),
        ["crc8"] = new(1, bytes => Crc(bytes, width: 8, polynomial: 0x07, initial: 0)),
        ["crc16-ccitt"] = new(2, bytes => Crc(bytes, width: 16, polynomial: 0x1021, initial: 0xFFFF)),
        ["crc16-xmodem"] = new(2, bytes => Crc(bytes, width: 16, polynomial: 0x1021, initial: 0)),
        ["crc16-modbus"] = new(2, ModbusCrc, ByteOrder.LittleEndian),
        ["crc32"] = new(4, bytes => Crc32.HashToUInt32(bytes)),
    };

    private readonly Algorithm _algorithm;
    private readonly ByteOrder _order;
    private readonly BinaryFormat _format;

    private Checksum(TomlSection file, Algorithm algorithm)
    {
        _algorithm = algorithm;
        _order = file["checksum_order"]?.Choice<ByteOrder>() ?? algorithm.UsualOrder;
        var isRawFrame = file.Required("encoding").Choice<LevelEncoding>() == LevelEncoding.Bytes;
        var notation = file["checksum_encoding"]?.Choice<Notation>() ?? (isRawFrame ? Notation.Bytes : Notation.Hex);
        var digits = notation == Notation.Hex ? LevelCodecReader.HexDigits(file) : null;
        _format = new BinaryFormat(bitsPerCode: 8, bitsPerWord: 8, BitOrder.MsbFirst, digits);
    }

    private enum ByteOrder
    {
        BigEndian,
        LittleEndian,
    }

    private enum Notation
    {
        Hex,
        Bytes,
    }

    /// <summary>Null if the profile has none.</summary>
    public static Checksum? Read(TomlSection file)
    {
        if (file["checksum"] is not { } name)
        {
            return null;
        }

        if (!Algorithms.TryGetValue(name.Text().Trim(), out var algorithm))
        {
            throw name.Refuse("one of " + string.Join(", ", Algorithms.Keys));
        }

        return new Checksum(file, algorithm);
    }

    public void Write(byte[] covered, List<byte> frame) => _format.Write(BytesOf(covered), frame);

    public void Verify(byte[] covered, ref FrameReader reader)
    {
        var received = new int[_algorithm.Length];
        _format.Read(ref reader, received);
        if (!received.SequenceEqual(BytesOf(covered)))
        {
            reader.Reject();
        }
    }

    /// <summary>Polynomial division, highest bit first. Bits above the width are left for the caller to drop.</summary>
    private static uint Crc(byte[] bytes, int width, uint polynomial, uint initial)
    {
        var remainder = initial;
        foreach (var next in bytes)
        {
            remainder ^= (uint)next << (width - 8);
            for (var bit = 0; bit < 8; bit++)
            {
                var isHighestSet = ((remainder >> (width - 1)) & 1) != 0;
                remainder = isHighestSet ? (remainder << 1) ^ polynomial : remainder << 1;
            }
        }

        return remainder;
    }

    /// <summary>The same division lowest bit first, by the reversed polynomial 0x8005.</summary>
    private static uint ModbusCrc(byte[] bytes)
    {
        var remainder = 0xFFFFu;
        foreach (var next in bytes)
        {
            remainder ^= next;
            for (var bit = 0; bit < 8; bit++)
            {
                remainder = (remainder & 1) != 0 ? (remainder >> 1) ^ 0xA001 : remainder >> 1;
            }
        }

        return remainder;
    }

    private int[] BytesOf(byte[] covered)
    {
        var value = _algorithm.Compute(covered);
        var lowestFirst = Enumerable.Range(0, _algorithm.Length).Select(place => (int)(value >> (8 * place)) & 0xFF);
        return [.. _order == ByteOrder.LittleEndian ? lowestFirst : lowestFirst.Reverse()];
    }

    /// <summary>One way to compute a checksum, and the byte order in which it is usually sent.</summary>
    /// <param name="Length">In bytes.</param>
    private sealed record Algorithm(int Length, Func<byte[], uint> Compute, ByteOrder UsualOrder = ByteOrder.BigEndian);
}
