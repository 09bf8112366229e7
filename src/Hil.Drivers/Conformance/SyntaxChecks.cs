using Hil.Core.Input;
using Hil.Drivers.Controllers;
using Hil.Drivers.Scpi;
using static System.FormattableString;
using static Hil.Drivers.Conformance.ControllerUnderTest;

namespace Hil.Drivers.Conformance;

/// <summary>The checks of what the protocol takes from SCPI and IEEE 488.2.</summary>
internal static class SyntaxChecks
{
    public static IEnumerable<ConformanceCheck> All =>
        [
            new("identity and common commands", CommonCommandsAsync),
            new("short and long forms", FormsAsync),
            new("compound messages", CompoundAsync),
            new("numbers and parameters", ParametersAsync),
            new("error queue and status", StatusAsync),
            new("overlong and meaningless lines", NoiseAsync),
        ];

    private static async Task CommonCommandsAsync(ControllerUnderTest board)
    {
        var identity = await board.AskAsync("*IDN?").ConfigureAwait(false);
        Require(ScpiText.Identity(identity) is not null, $"*IDN? does not give four fields");
        await board.ExpectAsync("*OPC?;*TST?;*WAI;*OPC;*ESR?;*ESR?", 1, 0, 1, 0).ConfigureAwait(false);
        await board
            .SendAsync("PATT " + board.Block(board.RandomPattern()) + ";:LIST:DWEL 1;*RST")
            .ConfigureAwait(false);
        await board.ExpectPatternAsync(board.AllOff, "after *RST").ConfigureAwait(false);
        await board.ExpectAsync("LIST:DWEL?;:BIAS:LIM?", 0.01, (double)board.LimitVolts).ConfigureAwait(false);
    }

    private static async Task FormsAsync(ControllerUnderTest board)
    {
        foreach (var form in new[] { "SYSTem:WATChdog?", "syst:watc?", ":System:Watc?", "  SYST:WATCHDOG? \r" })
        {
            await board.ExpectAsync(form, 0).ConfigureAwait(false);
        }

        await board.SendAsync("SYSTE:WATC?", ControllerError.UndefinedHeader).ConfigureAwait(false);
        await board.SendAsync("SYST:WAT?", ControllerError.UndefinedHeader).ConfigureAwait(false);
        await board.SendAsync("SYST:CAP", ControllerError.UndefinedHeader).ConfigureAwait(false);
        await board.SendAsync("\n\r\n \nPATTern:DATA " + board.Block(board.AllOff) + "\r").ConfigureAwait(false);
        await board.SendAsync("list:step trigger").ConfigureAwait(false);
        var stepping = await board.AskAsync("LIST:STEP?").ConfigureAwait(false);
        Require(stepping == "TRIG", $"LIST:STEP? does not give the short form");
    }

    private static async Task CompoundAsync(ControllerUnderTest board)
    {
        await board.ExpectAsync("LIST:DWEL 0.25;DWEL?;*OPC?;DWEL?;:SYST:WATC?", 0.25, 1, 0.25, 0).ConfigureAwait(false);
        await board.SendAsync("LIST:DWEL 0.5;SYST:WATC 0", ControllerError.UndefinedHeader).ConfigureAwait(false);
        await board.SendAsync("NOPE;:LIST:DWEL 1", ControllerError.UndefinedHeader).ConfigureAwait(false);
        await board.SendAsync("LIST:DWEL 99;DWEL 2", ControllerError.OutOfRange).ConfigureAwait(false);
        await board.ExpectAsync("LIST:DWEL?", 0.5).ConfigureAwait(false);
    }

    private static async Task ParametersAsync(ControllerUnderTest board)
    {
        foreach (var form in new[] { "0.015", "+.015", "1.5E-2", "15000e-006", "0.0150000000000000001", "0.0149996" })
        {
            await board.ExpectAsync($"LIST:DWEL 1;DWEL {form};DWEL?", 0.015).ConfigureAwait(false);
        }

        (string, int)[] refusals =
        [
            ("LIST:DWEL", ControllerError.MissingParameter),
            ("LIST:DWEL 0,015", ControllerError.ParameterNotAllowed),
            ("LIST:DWEL fast", ControllerError.DataType),
            ("LIST:DWEL -1", ControllerError.OutOfRange),
            ("LIST:DWEL 1e999", ControllerError.OutOfRange),
            ("LIST:STEP SOON", ControllerError.IllegalValue),
            ("*IDN? 1", ControllerError.ParameterNotAllowed),
            ("PATT 1", ControllerError.DataType),
            (Invariant($"PATT:FILL {board.Capabilities.Levels}"), ControllerError.OutOfRange),
            (Invariant($"PATT:ELEM {board.Capabilities.ElementCount},0"), ControllerError.OutOfRange),
            ("*TRG", ControllerError.TriggerIgnored),
        ];
        foreach (var (command, error) in refusals)
        {
            await board.SendAsync(command, error).ConfigureAwait(false);
        }
    }

    private static async Task StatusAsync(ControllerUnderTest board)
    {
        await board.WriteAsync("*ESE 32;*SRE 32\nNOPE\nLIST:DWEL 99\n").ConfigureAwait(false);
        await board
            .ExpectAsync("*STB?;*ESR?;*ESE?;*SRE?;*STB?;:SYST:ERR:COUN?", 100, 48, 32, 32, 4, 2)
            .ConfigureAwait(false);
        var oldest = await board.AskAsync("SYST:ERR:NEXT?").ConfigureAwait(false);
        Require(oldest.StartsWith("-113,", StringComparison.Ordinal), $"the oldest error does not come first");
        await board.SendAsync("*ESE 0;*SRE 0", ControllerError.OutOfRange).ConfigureAwait(false);

        // More than any board's queue holds. Its last entry must then be -350, "queue overflow".
        const int ErrorsCaused = 40;
        for (var i = 0; i < ErrorsCaused; i++)
        {
            await board.ExpectAsync("NOPE\n*OPC?", 1).ConfigureAwait(false);
        }

        var entries = new List<string>();
        while (entries.Count <= ErrorsCaused)
        {
            var entry = await board.AskAsync("SYST:ERR?").ConfigureAwait(false);
            if (entry.StartsWith('0'))
            {
                break;
            }

            entries.Add(entry[..4]);
        }

        Require(entries is ["-113", .., "-350"], $"a full error queue does not end in -350");
    }

    private static async Task NoiseAsync(ControllerUnderTest board)
    {
        string[] lines =
        [
            new string('A', 500),
            "LIST:DWEL " + new string('9', 500),
            "\0\u00FF\u0080;;,,",
            "PATT #",
            "PATT #9999999999",
            "PATT #0abc",
            "PATT 'open",
        ];
        foreach (var noise in lines)
        {
            await board.WriteAsync(noise + "\n").ConfigureAwait(false);
            var errorCount = await board.NumbersAsync("SYST:ERR:COUN?;*CLS").ConfigureAwait(false);
            Require(errorCount is [> 0], $"{UserText.Quote(noise)} left no error");
        }

        await board.ExpectPatternAsync(board.AllOff, "after noise").ConfigureAwait(false);
    }
}
