using System.Text;
using System.Text.RegularExpressions;

namespace Hil.Core.Input;

/// <summary>
/// Bytes as one line of printable text, with the escapes <c>\n</c>, <c>\r</c>, <c>\\</c> and <c>\xNN</c>.
/// </summary>
internal static partial class TranscriptText
{
    /// <summary>The first line of a transcript, with the version of its format.</summary>
    public const string FirstLine = "hil-transcript 1";

    /// <summary>Spaces at either end are escaped too, since mail programs and editors drop them.</summary>
    public static string Escape(ReadOnlySpan<byte> bytes)
    {
        var text = new StringBuilder();
        for (var i = 0; i < bytes.Length; i++)
        {
            var isAtEnd = i == 0 || i == bytes.Length - 1;
            text.Append(
                (char)bytes[i] switch
                {
                    '\n' => @"\n",
                    '\r' => @"\r",
                    '\\' => @"\\",
                    ' ' when !isAtEnd => " ",
                    > ' ' and <= '~' and var printable => printable.ToString(),
                    _ => @"\x" + Convert.ToHexStringLower(bytes.Slice(i, 1)),
                }
            );
        }

        return text.ToString();
    }

    /// <summary>Null if the text has an unknown escape, or a character that should have been escaped.</summary>
    public static byte[]? Unescape(string text)
    {
        if (EscapeSequence().Replace(text, "").Any(character => character is < ' ' or > '~' or '\\'))
        {
            return null;
        }

        var characters = EscapeSequence()
            .Replace(text, escape => escape.Value[1] switch
                {
                    'n' => "\n",
                    'r' => "\r",
                    'x' => Encoding.Latin1.GetString(Convert.FromHexString(escape.Value[2..])),
                    _ => @"\",
                });
        return Encoding.Latin1.GetBytes(characters);
    }

    [GeneratedRegex(@"\\(?:[nr\\]|x[0-9a-fA-F]{2})")]
    private static partial Regex EscapeSequence();
}
