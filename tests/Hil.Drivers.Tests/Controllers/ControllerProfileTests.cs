using System.Globalization;
using System.Text;
using Hil.Core.Input;
using Hil.Core.Surfaces;
using Hil.Drivers.Controllers.Profiles;
using Hil.Drivers.Tests.Rigs;
using UnitsNet;

namespace Hil.Drivers.Tests.Controllers;

public class ControllerProfileTests
{
    private const string Plain = "frame = '{levels}'\nacknowledgement = ''\n";

    [Theory]
    [InlineData("encoding = 'digits'", 2, "1 0 0 1 1 1", "100111")]
    [InlineData("encoding = 'digits'", 256, "7 0 255 10 1 99", "007000255010001099")]
    [InlineData("encoding = 'digits'\nseparator = ' '\nrow_separator = ';'", 4, "3 0 2 1 1 0", "3 0 2;1 1 0")]
    [InlineData("encoding = 'digits'\nseparator = ','\nwidth = 2", 4, "3 0 2 1 1 0", "03,00,02,01,01,00")]
    [InlineData("encoding = 'digits'\ncodes = [1, 0]", 2, "1 0 0 1 1 1", "011000")]
    [InlineData("encoding = 'digits'\nelement_order = 'reversed'", 6, "0 1 2 3 4 5", "543210")]
    [InlineData("encoding = 'digits'\nelement_order = 'transposed'", 6, "0 1 2 3 4 5", "031425")]
    [InlineData("encoding = 'digits'\nelement_order = 'serpentine'", 6, "0 1 2 3 4 5", "012543")]
    [InlineData("encoding = 'digits'\nelement_order = [1, 2, 3, 4, 5, 0]", 6, "0 1 2 3 4 5", "501234")]
    [InlineData("encoding = 'bits'", 8, "1 4 6 0 7 3", "001100110000111011")]
    [InlineData("encoding = 'bits'\nbit_order = 'lsb-first'", 8, "1 4 6 0 7 3", "100001011000111110")]
    [InlineData("encoding = 'bits'\ncodes = [0b010, 0b101]", 2, "1 0 0 1 1 1", "101010010101101101")]
    [InlineData("encoding = 'hex'", 2, "1 0 0 1 1 1", "9C")]
    [InlineData("encoding = 'hex'\nhex_case = 'lower'\nbit_order = 'lsb-first'", 2, "1 1 0 1 1 1", "3b")]
    [InlineData("encoding = 'hex'\nrow_separator = ' '", 2, "1 0 0 1 1 1", "80 E0")]
    [InlineData("encoding = 'hex'", 4096, "2748 1 4095 16 0 291", "ABC001FFF010000123")]
    [InlineData("encoding = 'hex'\nseparator = ','", 32, "31 1 16 10 0 2", "1F,01,10,0A,00,02")]
    [InlineData("encoding = 'bytes'", 2, "1 0 0 1 1 1", @"\x9C")]
    [InlineData("encoding = 'bytes'\nrow_length = 3", 2, "1 0 0 1 1 1", @"\x80\xE0")]
    [InlineData("encoding = 'bytes'\nbits_per_level = 8", 2, "1 0 0 1 1 1", @"\x01\x00\x00\x01\x01\x01")]
    [InlineData(
        "encoding = 'bytes'\nbits_per_level = 16",
        4096,
        "2817 1 0 0 0 258",
        @"\x0B\x01\x00\x01\x00\x00\x00\x00\x00\x00\x01\x02"
    )]
    [InlineData(
        "encoding = 'bytes'\nbits_per_level = 16\nbit_order = 'lsb-first'",
        4096,
        "2817 1 0 0 0 258",
        @"\x01\x0B\x01\x00\x00\x00\x00\x00\x00\x00\x02\x01"
    )]
    public void Levels_are_written_as_the_keys_say(string keys, int levels, string pattern, string expected)
    {
        var frame = Parse(Plain + keys, levels).Frame.Write(PatternOf(pattern));

        Assert.Equal(expected, ByteText.Write(frame));
    }

    [Theory]
    [InlineData(@"'\x02\\{levels}\r\n'", "\x02\\7,0,255,10,1,99\r\n")]
    [InlineData("\"\\u00FF{levels}\\n\"", "\u00FF7,0,255,10,1,99\n")]
    [InlineData("""'{"set":[{levels}]}'""", """{"set":[7,0,255,10,1,99]}""")]
    public void Text_around_the_levels_is_sent_as_it_stands(string frame, string expected)
    {
        var profile = Parse($"frame = {frame}\nencoding = 'digits'\nseparator = ','\nacknowledgement = ''", 256);

        Assert.Equal(expected, Encoding.Latin1.GetString(profile.Frame.Write(PatternOf("7 0 255 10 1 99"))));
    }

    // The check values that the catalogue of CRC algorithms gives for "123456789".
    [Theory]
    [InlineData("sum8", "", "DD")]
    [InlineData("xor8", "", "31")]
    [InlineData("crc8", "", "F4")]
    [InlineData("crc16-ccitt", "", "29B1")]
    [InlineData("crc16-xmodem", "", "31C3")]
    [InlineData("crc16-modbus", "", "374B")]
    [InlineData("crc16-modbus", "checksum_order = 'big-endian'", "4B37")]
    [InlineData("crc32", "", "CBF43926")]
    [InlineData("crc16-ccitt", "checksum_encoding = 'bytes'", @")\xB1")]
    public void A_checksum_has_its_published_check_value(string name, string keys, string expected)
    {
        var rest = $"encoding = 'digits'\nacknowledgement = ''\nchecksum = '{name}'\n{keys}";
        var pattern = PatternOf("4 5 6 7 8 9");

        var whole = Parse("frame = '123{levels}{checksum}'\n" + rest, 10).Frame.Write(pattern);
        var part = Parse("frame = '${from}123{levels}{to}*{checksum}'\n" + rest, 10).Frame.Write(pattern);

        Assert.Equal("123456789" + expected, ByteText.Write(whole));
        Assert.Equal("$123456789*" + expected, ByteText.Write(part));
    }

    [Theory]
    [InlineData(
        "frame = 'P'\nencoding = 'hex'\nacknowledgement = ''",
        "line 1: frame is \"P\"; it must be text with {levels}"
    )]
    [InlineData(
        "frame = '{level}'\nencoding = 'hex'\nacknowledgement = ''",
        "line 1: frame has the placeholder \"{level}\"; it may have {levels}"
    )]
    [InlineData("frame = '{levels}{levels}'\nencoding = 'hex'\nacknowledgement = ''", "has {levels} more than once")]
    [InlineData(
        "frame = '{levels}\\x0'\nencoding = 'hex'\nacknowledgement = ''",
        @"has the escape \x; the escapes are \xNN"
    )]
    [InlineData("frame = '€{levels}'\nencoding = 'hex'\nacknowledgement = ''", "it must be Latin-1 text")]
    [InlineData("frame = '{levels}'\nencoding = 'hex'", "has no acknowledgement, which it needs")]
    [InlineData("frame = '{levels}'\nencoding = 'hex'\nacknowledgment = 'a'", "the nearest is acknowledgement")]
    [InlineData("frame = '{levels}'\nencoding = 'hex'\nacknowledgement = 'OK{any}'", "needs fixed text after {any}")]
    [InlineData("frame = '{levels}{checksum}'\nencoding = 'hex'\nacknowledgement = ''", "needs the key checksum")]
    [InlineData(
        "frame = '{to}{levels}{from}{checksum}'\nencoding = 'hex'\nacknowledgement = ''\nchecksum = 'crc8'",
        "{from} before {to}"
    )]
    [InlineData(
        Plain + "encoding = 'octal'",
        "line 3: encoding is \"octal\"; it must be one of digits, bits, hex, bytes"
    )]
    [InlineData(Plain + "encoding = 'hex'\nchecksum = 'crc8'", "has no {checksum}")]
    [InlineData(Plain + "encoding = 'hex'\nchecksum = 'md5'", "it must be one of sum8, xor8")]
    [InlineData(
        Plain + "encoding = 'hex'\nbits_per_level = 3",
        "bits_per_level is 3; it must be a whole number from 4 to 24"
    )]
    [InlineData(
        Plain + "encoding = 'digits'\nbit_order = 'lsb-first'",
        "bit_order is only for the encodings bits, hex and bytes"
    )]
    [InlineData(Plain + "encoding = 'digits'\nseparator = ','", "does not show where its last number ends")]
    [InlineData(
        Plain + "encoding = 'digits'\nseparator = ','\nrow_separator = ''",
        "numbers whose ends cannot be told"
    )]
    [InlineData(Plain + "encoding = 'hex'\nrow_length = 4", "a divisor of the surface's 6 elements")]
    [InlineData(Plain + "encoding = 'hex'\ncodes = [0, 1]", "a list of 16 numbers, one for each level")]
    [InlineData(Plain + "encoding = 'hex'\nread_back = '?'", "has no read_back_reply")]
    [InlineData(Plain + "encoding = 'hex'\nsettling = '11 s'", "it must be from 0 to 10 s")]
    public void A_bad_profile_gets_one_line_with_its_place(string text, string message)
    {
        var refusal = Assert.Throws<InputException>(() => Parse(text, 16)).Message;

        Assert.StartsWith("board.toml, line ", refusal, StringComparison.Ordinal);
        Assert.Contains(message, refusal, StringComparison.Ordinal);
        Assert.DoesNotContain('\n', refusal);
    }

    [Fact]
    public void Any_frame_is_read_back_whole_and_no_part_or_damaged_copy_passes()
    {
        var random = new Random(5);
        string Pick(params string[] choices) => choices[random.Next(choices.Length)] + "\n";
        for (var trial = 0; trial < 400; trial++)
        {
            var encoding = Pick("encoding = 'digits'", "encoding = 'bits'", "encoding = 'hex'", "encoding = 'bytes'");
            var keys =
                encoding
                + (
                    encoding.Contains("digits", StringComparison.Ordinal)
                        ? Pick("", "width = 6")
                        : Pick("", "bit_order = 'lsb-first'") + Pick("", "bits_per_level = 17")
                )
                + Pick("", "separator = ', '")
                + Pick("", "row_separator = ';'", "row_length = 2")
                + Pick("", "element_order = 'serpentine'")
                + Pick("checksum = 'crc16-modbus'", "checksum = 'crc32'");
            var levels = 2 + random.Next(1 << random.Next(13));
            var frame = Parse("frame = '<{levels}|{checksum}>'\nacknowledgement = ''\n" + keys, levels).Frame;
            var pattern = Rig.Patterns(1, 6, levels, trial)[0];

            var bytes = frame.Write(pattern);
            byte[] damaged = [.. bytes];
            damaged[random.Next(bytes.Length)] ^= (byte)(1 << random.Next(5));

            Assert.Equal(new FrameMatch(MatchResult.Complete, bytes.Length, pattern), frame.Match([.. bytes, 0x3C]));
            Assert.Equal(MatchResult.Incomplete, frame.Match(bytes.AsSpan(0, random.Next(bytes.Length))).Result);
            Assert.NotEqual(MatchResult.Complete, frame.Match(damaged).Result);
        }
    }

    [Fact]
    public void A_mangled_profile_is_taken_or_refused_and_never_crashes()
    {
        const string Symbols = "{}\\x01'\"\n =,[]";
        var text = File.ReadAllText(Repository.PathOf("examples/profiles/open-source-ris.toml"));
        var random = new Random(9);
        for (var trial = 0; trial < 1000; trial++)
        {
            var place = random.Next(text.IndexOf("rows", StringComparison.Ordinal), text.Length - 3);
            var mangled = text.Remove(place, random.Next(3))
                .Insert(place, Symbols[random.Next(Symbols.Length)].ToString());

            var fault = Record.Exception(() =>
            {
                var profile = Parse(mangled, 2);
                profile.Frame.Match(profile.Frame.Write(profile.AllOff));
            });

            Assert.True(fault is null or InputException, $"{fault}\n{mangled}");
        }
    }

    [Theory]
    [InlineData(256, "full_scale = '10 V'", 5, 127)]
    [InlineData(11, "full_scale = '10 V'", 3, 3)]
    [InlineData(256, "full_scale = '10 V'", 12, 255)]
    [InlineData(2, "", 1, 1)]
    public void The_bias_limit_bounds_the_levels(int levels, string keys, double volts, int highest)
    {
        var limits = new SafetyLimits { Bias = ElectricPotential.FromVolts(volts) };

        Assert.Equal(
            highest,
            ProfileCapabilities.Of(Parse($"{Plain}encoding = 'hex'\n{keys}", levels), "dut", limits).HighestLevel
        );
    }

    [Theory]
    [InlineData(256, "", "bias = 5", "until board.toml gives full_scale")]
    [InlineData(2, "full_scale = 10", "bias = 5", "allows only level 0")]
    [InlineData(3, "full_scale = 10\ncodes = [0, 200, 255]", "bias = 5", "not evenly spaced")]
    [InlineData(256, "full_scale = 10", "slew = 100", "the slew limit cannot be kept")]
    public void A_limit_that_cannot_be_kept_is_refused(int levels, string keys, string limit, string message)
    {
        var limits = SafetyLimits.Read(TomlDocument.Parse(limit, "bench.toml"));
        var profile = Parse($"{Plain}encoding = 'hex'\n{keys}", levels);

        Assert.Contains(
            message,
            Assert.Throws<InputException>(() => ProfileCapabilities.Of(profile, "dut", limits)).Message,
            StringComparison.Ordinal
        );
    }

    private static ControllerProfile Parse(string text, int levels) =>
        ControllerProfile.Of(
            new DeviceOptions("dut", "")
            {
                Profile = text,
                ProfilePath = "board.toml",
                Surface = Surface.OfCounts(2, 3, levels),
            }
        );

    private static Pattern PatternOf(string levels) =>
        new([.. levels.Split(' ').Select(level => ushort.Parse(level, CultureInfo.InvariantCulture))]);
}
