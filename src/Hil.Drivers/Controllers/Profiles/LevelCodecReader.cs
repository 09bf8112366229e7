using System.Globalization;
using Hil.Core.Input;
using Hil.Core.Surfaces;
using static System.FormattableString;

namespace Hil.Drivers.Controllers.Profiles;

/// <summary>Reads the keys of a controller profile that say how levels are written.</summary>
internal static class LevelCodecReader
{
    private const int MostBitsPerLevel = 24;
    private const int MostDigits = 9;
    private const int LongestSeparator = 16;

    private enum LetterCase
    {
        Upper,
        Lower,
    }

    public static LevelCodec Read(TomlSection file, Surface surface)
    {
        var codes = ReadCodes(file["codes"], surface.WireLevels);
        var places = file["element_order"] is { } order
            ? PinMap.Read(order, surface)
            : [.. Enumerable.Range(0, surface.ElementCount)];
        var separator = ReadSeparator(file["separator"]);
        var rowSeparator = file["row_separator"] is { } value ? ReadSeparator(value) : separator;
        var format = ReadFormat(file, codes.Max(), isSeparated: separator.Length > 0);
        var codec = new LevelCodec(format, codes, places, ReadRowLength(file, surface), separator, rowSeparator);
        if (!format.HasFixedLength && !(EndsNumber(separator) && EndsNumber(rowSeparator)))
        {
            throw file.Error(
                "has numbers whose ends cannot be told; give a width, or separators that begin with no digit"
            );
        }

        return codec;
    }

    /// <summary>Whether these bytes show where a decimal number before them ends.</summary>
    public static bool EndsNumber(byte[] following) => following is [var first, ..] && !char.IsAsciiDigit((char)first);

    /// <summary>The characters of hexadecimal digits, in the profile's case.</summary>
    public static string HexDigits(TomlSection file) =>
        file["hex_case"]?.Choice<LetterCase>() == LetterCase.Lower ? "0123456789abcdef" : "0123456789ABCDEF";

    private static int[] ReadCodes(TomlValue? value, int levels) =>
        value?.DistinctIntegers(levels, (1 << MostBitsPerLevel) - 1, "numbers, one for each level")
        ?? [.. Enumerable.Range(0, levels)];

    private static byte[] ReadSeparator(TomlValue? value)
    {
        var separator = value is null ? [] : ByteText.Read(value);
        if (separator.Length > LongestSeparator)
        {
            throw value!.Refuse(Invariant($"at most {LongestSeparator} bytes"));
        }

        return separator;
    }

    private static int ReadRowLength(TomlSection file, Surface surface)
    {
        if (file["row_length"] is not { } value)
        {
            return file["row_separator"] is null ? surface.ElementCount : surface.Columns;
        }

        var length = value.Integer(1, surface.ElementCount);
        if (surface.ElementCount % length != 0)
        {
            throw value.Refuse(Invariant($"a divisor of the surface's {surface.ElementCount} elements"));
        }

        return length;
    }

    private static ICodeFormat ReadFormat(TomlSection file, int highestCode, bool isSeparated)
    {
        var encoding = file.Required("encoding").Choice<LevelEncoding>();
        if (encoding == LevelEncoding.Digits)
        {
            RefuseKeys(file, "the encodings bits, hex and bytes", "bits_per_level", "bit_order");
            var leastWidth = highestCode.ToString(CultureInfo.InvariantCulture).Length;
            var needsNoPadding = isSeparated && leastWidth > 1;
            int? usualWidth = needsNoPadding ? null : leastWidth;
            return new DecimalFormat(file["width"]?.Integer(leastWidth, MostDigits) ?? usualWidth);
        }

        RefuseKeys(file, "the encoding digits", "width");
        var leastBits = int.Log2(highestCode) + 1;
        var bits = file["bits_per_level"]?.Integer(leastBits, MostBitsPerLevel) ?? leastBits;
        var order = file["bit_order"]?.Choice<BitOrder>() ?? BitOrder.MsbFirst;
        if (encoding == LevelEncoding.Bits)
        {
            return new BinaryFormat(bits, bitsPerWord: 1, order, "01");
        }

        // An element that stands alone is a number, and so is filled up in front.
        var isHexNumber = encoding == LevelEncoding.Hex && isSeparated && order == BitOrder.MsbFirst;
        var bitsPerWord = isHexNumber ? 4 : 8;
        var bitsPerCode = isSeparated ? (bits + bitsPerWord - 1) / bitsPerWord * bitsPerWord : bits;
        var digits = encoding == LevelEncoding.Hex ? HexDigits(file) : null;
        return new BinaryFormat(bitsPerCode, bitsPerWord, order, digits);
    }

    private static void RefuseKeys(TomlSection file, string scope, params string[] keys)
    {
        if (keys.Select(key => file[key]).FirstOrDefault(value => value is not null) is { } misplaced)
        {
            throw misplaced.Error($"is only for {scope}");
        }
    }
}
