namespace Hil.Drivers.Controllers.Profiles;

/// <summary>
/// The bits of all codes in a row, cut into words: single bits, hexadecimal digits or bytes. The last word is filled up
/// with zeros.
/// </summary>
/// <param name="bitsPerWord">1, 4 or 8.</param>
/// <param name="digits">
/// The characters for the values of a digit, of which there are 2 or 16; null for raw bytes.
/// </param>
internal sealed class BinaryFormat(int bitsPerCode, int bitsPerWord, BitOrder order, string? digits) : ICodeFormat
{
    public bool HasFixedLength => true;

    private int BitsPerDigit => digits is null ? 8 : int.Log2(digits.Length);

    private int DigitsPerWord => bitsPerWord / BitsPerDigit;

    public void Write(ReadOnlySpan<int> codes, List<byte> frame)
    {
        var words = new int[WordCount(codes.Length)];
        Regroup(codes, bitsPerCode, words, bitsPerWord, codes.Length * bitsPerCode);
        foreach (var word in words)
        {
            for (var place = DigitsPerWord - 1; place >= 0; place--)
            {
                var value = (word >> (place * BitsPerDigit)) & ((1 << BitsPerDigit) - 1);
                frame.Add(digits is null ? (byte)value : (byte)digits[value]);
            }
        }
    }

    public void Read(ref FrameReader reader, scoped Span<int> codes)
    {
        var words = new int[WordCount(codes.Length)];
        var text = reader.Take(words.Length * DigitsPerWord);
        for (var i = 0; i < text.Length; i++)
        {
            var value = digits?.IndexOf((char)text[i], StringComparison.OrdinalIgnoreCase) ?? text[i];
            if (value < 0)
            {
                reader.Reject();
            }

            words[i / DigitsPerWord] = (words[i / DigitsPerWord] << BitsPerDigit) | value;
        }

        codes.Clear();
        Regroup(words, bitsPerWord, codes, bitsPerCode, codes.Length * bitsPerCode);
    }

    private int WordCount(int codes) => ((codes * bitsPerCode) + bitsPerWord - 1) / bitsPerWord;

    /// <summary>Copies so many bits from numbers of one width into zeroed numbers of another.</summary>
    private void Regroup(ReadOnlySpan<int> source, int sourceWidth, Span<int> target, int targetWidth, int bitCount)
    {
        for (var bit = 0; bit < bitCount; bit++)
        {
            var value = (source[bit / sourceWidth] >> ShiftOf(bit, sourceWidth)) & 1;
            target[bit / targetWidth] |= value << ShiftOf(bit, targetWidth);
        }
    }

    private int ShiftOf(int bit, int width) => order == BitOrder.MsbFirst ? width - 1 - (bit % width) : bit % width;
}
