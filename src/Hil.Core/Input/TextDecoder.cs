using System.Text;

namespace Hil.Core.Input;

/// <summary>Turns the bytes of a text file into text, however an editor or a spreadsheet saved it.</summary>
internal static class TextDecoder
{
    public static string Decode(ReadOnlySpan<byte> bytes, string source)
    {
        var text = bytes switch
        {
            [0xEF, 0xBB, 0xBF, .. var rest] => Utf8OrLatin1(rest),
            [0xFF, 0xFE, 0, 0, .. var rest] => Encoding.UTF32.GetString(rest),
            [0, 0, 0xFE, 0xFF, .. var rest] => new UTF32Encoding(bigEndian: true, byteOrderMark: false).GetString(rest),
            [0xFF, 0xFE, .. var rest] => Encoding.Unicode.GetString(rest),
            [0xFE, 0xFF, .. var rest] => Encoding.BigEndianUnicode.GetString(rest),
            // Our formats start with ASCII, so UTF-16 without a mark shows as alternating zeros.
            [not 0, 0, not 0, 0, ..] => Encoding.Unicode.GetString(bytes),
            [0, not 0, 0, not 0, ..] => Encoding.BigEndianUnicode.GetString(bytes),
            [(byte)'P', (byte)'K', 3, 4, ..] => throw new InputException(
                $"{source}: this is a zip archive or a workbook; save it as plain text (CSV)."
            ),
            _ => Utf8OrLatin1(bytes),
        };
        if (text.Contains('\0', StringComparison.Ordinal))
        {
            throw new InputException($"{source}: this is a binary file; a text file is expected.");
        }

        // 0x1A is the end-of-file mark of DOS tools.
        return text.TrimEnd('\x1A').Replace("\r\n", "\n", StringComparison.Ordinal).Replace('\r', '\n');
    }

    private static string Utf8OrLatin1(ReadOnlySpan<byte> bytes) =>
        System.Text.Unicode.Utf8.IsValid(bytes) ? Encoding.UTF8.GetString(bytes) : Encoding.Latin1.GetString(bytes);
}
