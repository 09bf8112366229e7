using System.Text.RegularExpressions;
using CsCheck;
using Hil.Core.Input;
using Hil.Drivers;
using Hil.Drivers.Diagnosis.Transcripts;
using Hil.SimulatedDevices.Replay;

namespace Hil.Host.Tests.Transcripts;

public class TranscriptFormatTests
{
    private readonly PrivacyMask _mask = new(
        [
            "TCPIP::zeus.lab.example::INSTR",
            "TCPIP::librevna::19542::SOCKET",
            "TCPIP::switch::23::SOCKET",
            "TCPIP::[fe80::1%eth0]::5025::SOCKET",
            "ASRL/dev/serial/by-id/usb-FTDI_A50285BI-if00::INSTR",
            "ASRL/dev/ttyUSB0::INSTR",
        ],
        [
            new DeviceIdentity("Rohde&Schwarz", "ZNB20", "1311.6010K62/101234", "3.45.1.2"),
            new DeviceIdentity("LibreVNA", "LibreVNA-GUI", "20653a4b", "1.6"),
            new DeviceIdentity("HilTestbed", "PIN controller", "1", "1.0"),
        ],
        "bench-pc",
        "grace"
    );

    // A # stands for one character of a mask.
    [Theory]
    [InlineData("TCPIP::zeus.lab.example::INSTR", "TCPIP::################::INSTR")]
    [InlineData("\"ZEUS\",zeus.other.example", "\"####\",##################")]
    [InlineData("TCPIP::librevna::19542::SOCKET", "TCPIP::########::19542::SOCKET")]
    [InlineData("TCPIP::[fe80::1%eth0]::5025::SOCKET", "TCPIP::##############::5025::SOCKET")]
    [InlineData("IP=10.0.0.17 MAC=00:1a:2B:3c:4d:5e", "IP=######### MAC=#################")]
    [InlineData("at 2001:db8::17 from BENCH-PC", "at ############ from ########")]
    [InlineData("open /dev/serial/by-id/usb-FTDI_A50285BI-if00", "open ########################################")]
    [InlineData(
        @"'C:\Users\Ada King\cal.csa' /home/ada/x D:\grace\y",
        @"'C:\Users\########\cal.csa' /home/###/x D:\#####\y"
    )]
    [InlineData("ZNB20,1311.6010K62/101234,3.45.1.2", "ZNB20,###################,3.45.1.2")]
    [InlineData("unit 101234;1012345;0.101234", "unit ######;1012345;0.101234")]
    [InlineData("LibreVNA,LibreVNA-GUI,20653A4B,1.6", "LibreVNA,LibreVNA-GUI,########,1.6")]
    [InlineData("HilTestbed,PIN controller,1,1.0;0,1,1", "HilTestbed,PIN controller,#,1.0;0,1,1")]
    [InlineData("ap0.switch ASRL/dev/ttyUSB0 +1.2E+010", "ap0.switch ASRL/dev/ttyUSB0 +1.2E+010")]
    public void What_is_private_is_hidden_and_nothing_else(string text, string expected)
    {
        var masked = _mask.Apply(text);

        Assert.Matches("^" + Regex.Escape(expected).Replace(@"\#", "[X0-9]") + "$", masked);
        Assert.Equal(Regex.Count(expected, "#+"), Regex.Count(masked, "X+"));
    }

    [Fact]
    public void A_serial_number_is_hidden_wherever_another_message_splits_it()
    {
        const string Reply = "id 20653a4b\n";
        for (var cut = 1; cut < Reply.Length; cut++)
        {
            LinkEvent[] link =
            [
                new(LinkEventKind.Received, default, Reply[..cut]),
                new(LinkEventKind.SentOnTimer, default, "?"),
                new(LinkEventKind.Received, default, Reply[cut..]),
            ];

            var masked = LinkMasker.Apply(link, _mask);

            Assert.Equal("id XXXXXXX1\n", masked[0].Bytes + masked[2].Bytes);
        }
    }

    [Fact]
    public void A_bench_file_keeps_its_keys_and_loses_its_comments_and_passwords()
    {
        const string Toml = """
            # Ada's bench
            switch = "TCPIP::switch::23::SOCKET" # it's "hers"
            frame = '#{levels}\'
            name = "a \" # b"
            settings = { password = "hunter2" }
            """;
        using var output = new StringWriter();

        new TranscriptWriter(output, _mask).WriteFile(Toml);

        Assert.Equal(
            """
            switch = "TCPIP::XXXXX1::23::SOCKET"
            frame = '#{levels}\'
            name = "a \" # b"
            settings = { password = 'X' }

            """,
            Assert.Single(TranscriptReader.Read($"hil-transcript 1\n{output}", "t").Files)
        );
    }

    [Fact]
    public void Any_bytes_survive_their_text_and_its_trimming() =>
        Gen.OneOf(Gen.Byte, Gen.Char[" \\xn\n"].Select(character => (byte)character))
            .Array.Sample(
                bytes => Assert.Equal(bytes, TranscriptText.Unescape(TranscriptText.Escape(bytes).Trim())),
                seed: "0000000000a1"
            );

    [Theory]
    [InlineData("hil-transcript 2", "t: it begins with \"hil-transcript 2\"; this release reads \"hil-transcript 1\"")]
    [InlineData("hil-transcript 1\n0.000001 > a", "t, line 2: \"0.000001 > a\" is no line of a transcript, or is out")]
    [InlineData("hil-transcript 1\ndevice a\nlink usb", "t, line 3: the link is \"usb\"; it must be one of socket")]
    [InlineData("hil-transcript 1\ndevice a\nlink serial\n0.000001 < \\q", "must be printable ASCII")]
    public void A_bad_transcript_is_refused_with_its_line(string text, string expected) =>
        Assert.Contains(
            expected,
            Assert.Throws<InputException>(() => TranscriptReader.Read(text, "t")).Message,
            StringComparison.Ordinal
        );
}
