using Hil.Core.Input;
using Hil.Core.Surfaces;
using Hil.Drivers.Controllers;
using static System.FormattableString;
using static Hil.Drivers.Conformance.ControllerUnderTest;

namespace Hil.Drivers.Conformance;

/// <summary>The checks of latching, of recovery from damage, and of the safety features.</summary>
internal static class PatternChecks
{
    public static IEnumerable<ConformanceCheck> All =>
        [
            new("latch and read-back", LatchAsync),
            new("element order", OrderAsync),
            new("receipts and the boot counter", ReceiptsAsync),
            new("a bad block changes nothing", BadBlockAsync),
            new("recovery from a lost or corrupt byte", DamageAsync),
            new("a block that stops short", SilenceAsync),
            new("bias limit", BiasLimitAsync),
            new("watchdog", WatchdogAsync),
        ];

    private static async Task LatchAsync(ControllerUnderTest board)
    {
        // Bytes that mean something outside a block, where the levels allow them.
        var special = "\n;#\r\"'\0\x11\x13"u8.ToArray();
        var bytes = Enumerable.Range(0, board.Packing.PatternBytes).Select(index => special[index % special.Length]);
        var levels = board.Packing.Unpack([.. bytes]).Levels.ToArray();
        var awkward = new Pattern([
            .. levels.Select(level => (ushort)Math.Min(level, board.Capabilities.HighestLevel)),
        ]);
        Pattern[] patterns = [board.RandomPattern(), board.RandomPattern(), awkward];
        foreach (var pattern in patterns)
        {
            await board.ExpectAsync($"PATT {board.Block(pattern)};*OPC?", 1).ConfigureAwait(false);
            await board.ExpectPatternAsync(pattern, "after PATT").ConfigureAwait(false);
        }

        await board.SendAsync(Invariant($"PATT:FILL {board.Capabilities.HighestLevel}")).ConfigureAwait(false);
        await board
            .ExpectPatternAsync(
                Pattern.Uniform(board.Capabilities.ElementCount, (ushort)board.Capabilities.HighestLevel),
                "after PATT:FILL"
            )
            .ConfigureAwait(false);
    }

    private static async Task OrderAsync(ControllerUnderTest board)
    {
        var levels = board.RandomPattern().Levels.ToArray();
        await board.SendAsync("PATT " + board.Block(new Pattern(levels))).ConfigureAwait(false);
        const int ElementsTried = 12;
        var evenlySpread = Enumerable
            .Range(0, ElementsTried)
            .Select(i => i * (levels.Length - 1) / (ElementsTried - 1));
        foreach (var element in evenlySpread)
        {
            await board.ExpectAsync(Invariant($"PATT:ELEM? {element}"), levels[element]).ConfigureAwait(false);
            levels[element] = (ushort)(board.Capabilities.HighestLevel - levels[element]);
            await board.SendAsync(Invariant($"PATT:ELEM {element},{levels[element]}")).ConfigureAwait(false);
        }

        await board.ExpectPatternAsync(new Pattern(levels), "after PATT:ELEM").ConfigureAwait(false);
    }

    private static async Task ReceiptsAsync(ControllerUnderTest board)
    {
        var pattern = board.RandomPattern();
        var first = await board.SendWithReceiptAsync("SYST:BOOT?").ConfigureAwait(false);
        var second = await board
            .SendWithReceiptAsync(Invariant($"SYST:BOOT {first.Boots};:PATT {board.Block(pattern)}"))
            .ConfigureAwait(false);
        Require(
            first.Answers == Invariant($"{first.Boots}") && (second.Error, second.Latches) == (0, first.Latches + 1),
            $"a receipt does not count the boots and the latches"
        );
        var third = await board
            .SendWithReceiptAsync(
                Invariant($"SYST:BOOT {first.Boots ^ 1};:PATT {board.Block(board.AllOff)};:PATT:FILL 0")
            )
            .ConfigureAwait(false);
        Require(
            (third.Error, third.Latches) == (ControllerError.WrongBoot, second.Latches),
            $"a message meant for another boot was carried out"
        );
        await board.ExpectPatternAsync(pattern, "after a message meant for another boot").ConfigureAwait(false);
    }

    private static async Task BadBlockAsync(ControllerUnderTest board)
    {
        var pattern = board.RandomPattern();
        var block = board.Block(board.AllOff);
        await board.SendAsync("PATT " + board.Block(pattern)).ConfigureAwait(false);
        await board
            .SendAsync("PATT " + block[..^1] + (char)(block[^1] ^ 1), ControllerError.BadCrc)
            .ConfigureAwait(false);
        await board.SendAsync("PATT #14abcd", ControllerError.InvalidBlock).ConfigureAwait(false);
        await board.WriteAsync($"PATT {board.Block(board.AllOff, board.AllOff)}\n").ConfigureAwait(false);
        await board.RecoverAsync().ConfigureAwait(false);
        await board.ExpectPatternAsync(pattern, "after a bad block").ConfigureAwait(false);
    }

    private static async Task DamageAsync(ControllerUnderTest board)
    {
        var before = board.RandomPattern();
        var sent = board.RandomPattern();
        var message = $"PATT {board.Block(sent)}\n";
        // In the header, in the block's length, in its payload, in its CRC, and at the terminator.
        int[] places = [0, 4, 5, 6, 7, message.Length / 2, message.Length - 3, message.Length - 1];
        foreach (var at in places)
        {
            var withByteLost = message.Remove(at, 1);
            var withBitFlipped = withByteLost.Insert(at, ((char)(message[at] ^ 4)).ToString());
            foreach (var damaged in new[] { withByteLost, withBitFlipped })
            {
                await board.SendAsync("PATT " + board.Block(before)).ConfigureAwait(false);
                await board.WriteAsync(damaged).ConfigureAwait(false);
                await board.RecoverAsync().ConfigureAwait(false);
                var latched = await board.ReadBackAsync().ConfigureAwait(false);
                Require(
                    latched.Equals(before) || latched.Equals(sent),
                    $"damage to byte {at} latched a pattern that was never sent"
                );
            }
        }
    }

    // A simulated board's clock may run slow, so the silence grows. If it is too short, the LFs complete the block,
    // which then fails its CRC.
    private static async Task SilenceAsync(ControllerUnderTest board)
    {
        var entry = "101";
        for (var silence = 0.4; silence < 10 && entry.StartsWith("101", StringComparison.Ordinal); silence *= 4)
        {
            var half = "PATT " + board.Block(board.RandomPattern())[..^5];
            await board.WriteAsync(half).ConfigureAwait(false);
            await board.PauseAsync(silence + board.WireTime(half.Length).TotalSeconds).ConfigureAwait(false);
            entry = await board.AskAsync("\n\n\n\n\n\nSYST:ERR?").ConfigureAwait(false);
        }

        Require(
            entry.StartsWith("-161,", StringComparison.Ordinal),
            $"a silence inside a block left {UserText.Quote(entry)}, where -161 should be"
        );
        await board.ExpectPatternAsync(board.AllOff, "after half a block").ConfigureAwait(false);
    }

    private static async Task BiasLimitAsync(ControllerUnderTest board)
    {
        var top = board.Capabilities.HighestLevel;
        var step = (decimal)board.Capabilities.FullScale.Volts / (board.Capabilities.Levels - 1);
        await board.SendAsync(Invariant($"PATT:FILL {top};:BIAS:LIM {(top - 0.5m) * step:F6}")).ConfigureAwait(false);
        await board.ExpectPatternAsync(board.AllOff, "after the limit was put below it").ConfigureAwait(false);
        await board.SendAsync(Invariant($"PATT:FILL {top - 1}")).ConfigureAwait(false);
        await board.SendAsync(Invariant($"PATT:ELEM 0,{top}"), ControllerError.AboveBiasLimit).ConfigureAwait(false);
        await board
            .SendAsync("PATT " + board.Block(board.RandomPattern()), ControllerError.AboveBiasLimit)
            .ConfigureAwait(false);
        await board
            .ExpectPatternAsync(
                Pattern.Uniform(board.Capabilities.ElementCount, (ushort)(top - 1)),
                "after one above the limit"
            )
            .ConfigureAwait(false);
        await board
            .SendAsync(Invariant($"BIAS:LIM {board.Capabilities.FullScale.Volts + 1}"), ControllerError.OutOfRange)
            .ConfigureAwait(false);
    }

    private static async Task WatchdogAsync(ControllerUnderTest board)
    {
        var pattern = board.RandomPattern();
        await board.SendAsync($"PATT {board.Block(pattern)};:SYST:WATC 1").ConfigureAwait(false);
        for (var i = 0; i < 12; i++)
        {
            await board.PauseAsync(0.1).ConfigureAwait(false);
            await board.WriteAsync("*WAI\n").ConfigureAwait(false);
        }

        await board.ExpectPatternAsync(pattern, "while the watchdog is fed").ConfigureAwait(false);
        await board.WriteAsync("SYST:WATC 0.05\n").ConfigureAwait(false);
        await board.PauseAsync(1).ConfigureAwait(false);
        await board.SendAsync("SYST:WATC 0", ControllerError.WatchdogTripped).ConfigureAwait(false);
        await board.ExpectPatternAsync(board.AllOff, "after the watchdog's time").ConfigureAwait(false);
    }
}
