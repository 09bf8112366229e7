using System.Text;

namespace Hil.Core.Input;

/// <summary>Turns the bytes of a text file into text, however an editor or a spreadsheet saved it.</summary>
internal static class TextDecoder
{
    public static string Decode(ReadOnlySpan<byte> bytes, string source)
    {
        var encoding = EncodingOf(bytes, source);
        var body = bytes.StartsWith(encoding.Preamble) ? bytes[encoding.Preamble.Length..] : bytes;
        var isLatin1 = encoding.Equals(Encoding.UTF8) && !System.Text.Unicode.Utf8.IsValid(body);
        var text = (isLatin1 ? Encoding.Latin1 : encoding).GetString(body);
        if (text.Contains('\0', StringComparison.Ordinal))
        {
            throw new InputException($"{source}: this is a binary file; a text file is expected.");
        }

        // 0x1A is the end-of-file mark of DOS tools.
        return text.TrimEnd('\x1A').Replace("\r\n", "\n", StringComparison.Ordinal).Replace('\r', '\n');
    }

    /// <summary>The encoding that the first four bytes show; UTF-8 if they show none.</summary>
    public static Encoding EncodingOf(ReadOnlySpan<byte> bytes, string source) =>
        bytes switch
        {
            [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
            [0, 0, 0xFE, 0xFF, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: true),
            // Our formats start with ASCII, so UTF-16 without a mark shows as alternating zeros.
            [0xFF, 0xFE, ..] or [not 0, 0, not 0, 0, ..] => Encoding.Unicode,
            [0xFE, 0xFF, ..] or [0, not 0, 0, not 0, ..] => Encoding.BigEndianUnicode,
            [(byte)'P', (byte)'K', 3, 4, ..] => throw new InputException(
                $"{source}: this is a zip archive or a workbook; save it as plain text (CSV)."
            ),
            _ => Encoding.UTF8,
        };
}
