using System.Text;
using System.Text.RegularExpressions;
using Hil.Core.Input;
using static System.FormattableString;

namespace Hil.Drivers.Controllers.Profiles;

/// <summary>
/// Bytes as a profile writes them: Latin-1 text with backslash escapes. A transcript has escapes of its own, which
/// write a tab, the letters of <c>\xNN</c> and a space at either end differently.
/// </summary>
internal static partial class ByteText
{
    private const int LongestQuote = 40;

    /// <summary>The bytes of a whole value.</summary>
    public static byte[] Read(TomlValue value) => Read(value.Text(), value);

    /// <summary>The bytes of a part of a value.</summary>
    public static byte[] Read(string text, TomlValue value)
    {
        var plain = Escape().Replace(text, escape => Unescape(escape.Value, value).ToString());
        if (plain.Any(character => character > byte.MaxValue))
        {
            throw value.Refuse(@"Latin-1 text; write other bytes as \xNN");
        }

        return Encoding.Latin1.GetBytes(plain);
    }

    /// <summary>Text that <see cref="Read(TomlValue)"/> turns back into these bytes.</summary>
    public static string Write(ReadOnlySpan<byte> bytes)
    {
        var text = new StringBuilder(bytes.Length);
        foreach (var next in bytes)
        {
            text.Append(Escaped(next));
        }

        return text.ToString();
    }

    /// <summary>In quotes, and short enough for a message.</summary>
    public static string Quote(ReadOnlySpan<byte> bytes) =>
        bytes.Length > LongestQuote ? $"\"{Write(bytes[..LongestQuote])}...\"" : $"\"{Write(bytes)}\"";

    private static string Escaped(byte value) =>
        (char)value switch
        {
            '\n' => @"\n",
            '\r' => @"\r",
            '\t' => @"\t",
            '\\' => @"\\",
            >= ' ' and <= '~' and var printable => printable.ToString(),
            _ => Invariant($@"\x{value:X2}"),
        };

    private static char Unescape(string escape, TomlValue value) =>
        escape switch
        {
            @"\n" => '\n',
            @"\r" => '\r',
            @"\t" => '\t',
            @"\\" => '\\',
            ['\\', 'x', _, _] => (char)Convert.FromHexString(escape[2..])[0],
            _ => throw value.Error(
                $@"has the escape {UserText.OneLine(escape)}; the escapes are \xNN, \n, \r, \t and \\"
            ),
        };

    [GeneratedRegex(@"\\(x[0-9A-Fa-f]{2}|.|$)", RegexOptions.Singleline)]
    private static partial Regex Escape();
}
