using System.Buffers.Binary;
using System.Text;
using static System.FormattableString;

namespace Hil.Drivers.Scpi;

/// <summary>One reply without its terminator, and where its blocks lie.</summary>
/// <param name="Blocks">For each block, where its '#' stands and where its payload lies.</param>
internal sealed record ScpiReply(byte[] Bytes, IReadOnlyList<(int Start, Range Payload)> Blocks)
{
    public string Text => Encoding.Latin1.GetString(Bytes).Trim();

    /// <summary>The payload of the only block.</summary>
    public ReadOnlySpan<byte> Block =>
        Blocks switch
        {
            [var only] => Bytes.AsSpan(only.Payload),
            _ => throw ScpiText.Unexpected(Text, "one block"),
        };

    /// <summary>Numbers in text, whether or not a block wraps them.</summary>
    public double[] Numbers() => ScpiText.Numbers(Blocks.Count == 0 ? Text : Encoding.Latin1.GetString(Block));

    /// <summary>The replies that stand before the first block.</summary>
    public string TextBeforeBlock =>
        Blocks is [var first, ..] ? Encoding.Latin1.GetString(Bytes, 0, first.Start) : Text;

    /// <summary>The last of several replies, which must be no block, and the reply without it.</summary>
    public (ScpiReply Others, string Last) SplitLast()
    {
        var separator = Array.LastIndexOf(Bytes, (byte)';');
        var afterBlocks = Blocks is [.., var block] ? block.Payload.End.Value : 0;
        if (separator < afterBlocks)
        {
            throw new InvalidDataException("the last of its replies is missing");
        }

        var last = Encoding.Latin1.GetString(Bytes.AsSpan(separator + 1));
        return (this with { Bytes = Bytes[..separator] }, last);
    }

    /// <summary>A block of little-endian floating-point numbers of 4 or 8 bytes.</summary>
    public double[] Floats(int size)
    {
        if (Block.Length % size != 0)
        {
            throw new InvalidDataException(
                Invariant($"a block of {Block.Length} bytes does not hold {size}-byte numbers")
            );
        }

        var values = new double[Block.Length / size];
        CopyFloats(size, 1, values);
        return values;
    }

    /// <summary>Fills the span with the first of those numbers, scaled.</summary>
    public void CopyFloats(int size, double scale, Span<double> values)
    {
        var block = Block;
        for (var i = 0; i < values.Length; i++)
        {
            var value =
                size == sizeof(float)
                    ? BinaryPrimitives.ReadSingleLittleEndian(block[(sizeof(float) * i)..])
                    : BinaryPrimitives.ReadDoubleLittleEndian(block[(sizeof(double) * i)..]);
            values[i] = scale * ScpiText.DecodeNonFinite(value);
        }
    }

    /// <summary>The text, with each block's payload in hexadecimal in the place of the block.</summary>
    public override string ToString()
    {
        var text = new StringBuilder();
        var from = 0;
        foreach (var (start, payload) in Blocks)
        {
            text.Append(Encoding.Latin1.GetString(Bytes.AsSpan(from..start)))
                .Append(Convert.ToHexStringLower(Bytes.AsSpan(payload)));
            from = payload.End.Value;
        }

        return text.Append(Encoding.Latin1.GetString(Bytes.AsSpan(from))).ToString().Trim();
    }
}
