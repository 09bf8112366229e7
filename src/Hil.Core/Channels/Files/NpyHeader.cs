using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace Hil.Core.Channels.Files;

/// <summary>What the start of a NumPy <c>.npy</c> file says of the array that follows.</summary>
/// <param name="DataType">As NumPy spells it, such as <c>&lt;c8</c>.</param>
/// <param name="IsFortranOrder">The first index runs fastest.</param>
internal sealed partial record NpyHeader(string DataType, bool IsFortranOrder, long[] Shape)
{
    private const int MaxLength = 65_536;

    /// <summary>Leaves the reader at the first value. Null when the file is not of this format.</summary>
    public static NpyHeader? Read(BinaryReader reader)
    {
        ReadOnlySpan<byte> magic = [0x93, .. "NUMPY"u8];
        if (reader.BaseStream.Length < magic.Length + 6 || !reader.ReadBytes(magic.Length).SequenceEqual(magic))
        {
            return null;
        }

        var majorVersion = reader.ReadBytes(2)[0];
        var length = majorVersion == 1 ? reader.ReadUInt16() : reader.ReadUInt32();
        var text = length <= MaxLength ? Encoding.Latin1.GetString(reader.ReadBytes((int)length)) : "";
        var dataType = DataTypeEntry().Match(text);
        var order = OrderEntry().Match(text);
        var shape = ShapeEntry().Match(text);
        if (!dataType.Success || !order.Success || !shape.Success)
        {
            return null;
        }

        var sizes = shape.Groups[1].Captures.Select(size => long.Parse(size.ValueSpan, CultureInfo.InvariantCulture));
        return new NpyHeader(dataType.Groups[1].Value, order.Groups[1].Value == "True", [.. sizes]);
    }

    [GeneratedRegex(@"'descr':\s*'([^']*)'")]
    private static partial Regex DataTypeEntry();

    [GeneratedRegex(@"'fortran_order':\s*(True|False)")]
    private static partial Regex OrderEntry();

    [GeneratedRegex(@"'shape':\s*\((?>\s*([0-9]{1,18})L?\s*,?)*\s*\)")]
    private static partial Regex ShapeEntry();
}
