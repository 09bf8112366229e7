using System.Text;
using System.Text.RegularExpressions;
using CsCheck;
using Hil.Core.Surfaces;
using Hil.Drivers.Sweeps;
using Hil.Drivers.Tests.Rigs;
using Hil.SimulatedDevices.Controllers;
using Hil.SimulatedDevices.Serving;
using UnitsNet;

namespace Hil.Drivers.Tests.Sweeps;

/// <summary>What a sweep saves on a serial line, and that no reading is the worse for it.</summary>
public sealed class SerialSweepTests : RigTest
{
    private DeviceServer _board;
    private DeviceServer _analyser;

    [SkippableFact]
    public async Task Points_share_a_receipt()
    {
        var sweep = await SweepAsync(wired: false);
        var heard = Overhear(_board);

        Assert.Equal(0, await Rig.MeasureAsync(sweep, Rig.Patterns(150)));

        // The first pattern, the 65th, the 129th, and the end.
        Assert.Equal(4, Regex.Count(heard.ToString(), @"SYST:CHEC\?"));
        Assert.Equal(0, sweep.Repeats);
    }

    [SkippableTheory]
    [Trait("Category", "Slow")]
    [InlineData("restart")]
    [InlineData("other latch")]
    [InlineData("lost pattern")]
    [InlineData("stray acknowledgement")]
    [InlineData("damaged acknowledgement")]
    public async Task A_fault_between_receipts_has_the_group_measured_again(string fault)
    {
        Rig.Timeout = 4 * Short;
        var sweep = await SweepAsync(wired: false);
        var twin = (SimulatedController)_board.Device;
        _analyser.OnRequest = AtFifth("SING", bytes =>
        {
            if (fault == "restart")
            {
                twin.Reset();
            }
            else if (fault == "other latch")
            {
                twin.Execute("PATT:FILL 0"u8.ToArray(), default);
            }

            return bytes;
        });
        _board.OnRequest = AtFifth("*OPC?", bytes => fault == "lost pattern" ? "*OPC?\n"u8.ToArray() : bytes);
        _board.OnReply = AtFifth("1\n", bytes => fault switch
            {
                "stray acknowledgement" => "1\n1\n"u8.ToArray(),
                "damaged acknowledgement" => "3\n"u8.ToArray(),
                _ => bytes,
            });

        Assert.Equal(0, await Rig.MeasureAsync(sweep, Rig.Patterns(80)));
        Assert.Equal(1, sweep.Repeats);
    }

    // At 921600 baud a pattern takes 0.35 ms. The line is the slower at 10 kHz, and the analyser at 1 kHz.
    [SkippableTheory]
    [InlineData(10_000, 3, "^2048 2048 15[0-9]{2} [45][0-9]{2}$")]
    [InlineData(1000, 2, "^1[0-9]{2} [34][0-9]{2} 15[0-9]{2} 2048$")]
    public async Task The_block_that_nothing_overlaps_is_divided(int bandwidth, int blocks, string lengths)
    {
        var sweep = await SweepAsync(wired: true, bandwidth);
        var heard = Overhear(_board);

        Assert.Equal(0, await Rig.MeasureAsync(sweep, Rig.Patterns(blocks * sweep.LargestBlock)));

        var runs = Regex.Matches(heard.ToString(), @";RUN \d+,(\d+),").Select(run => run.Groups[1].Value);
        Assert.Matches(lengths, string.Join(' ', runs));
        Assert.Equal(0, sweep.Repeats);
    }

    [SkippableTheory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(4)]
    public async Task A_restart_at_any_start_of_a_list_costs_no_reading(int start)
    {
        var sweep = await SweepAsync(wired: true);
        var armings = 0;
        _analyser.OnRequest = bytes =>
        {
            if (bytes.AsSpan().IndexOf("SING"u8) >= 0 && ++armings == start)
            {
                _board.Reset();
            }

            return bytes;
        };

        Assert.Equal(0, await Rig.MeasureAsync(sweep, Rig.Patterns(3 * sweep.LargestBlock)));
        Assert.Equal(1, sweep.Repeats);
    }

    [Fact]
    public void The_parts_of_a_block_follow_each_other_and_begin_with_what_was_uploaded_ahead() =>
        Gen.Select(Gen.Int[1, 3000], Gen.Int[0, 5000], Gen.Int[1, 5000], Gen.Bool, Gen.Bool)
            .Sample(
                (count, upload, step, isFirst, isLast) =>
                {
                    var block = new Pattern[count];
                    var division = new BlockSplitter(
                        TimeSpan.FromMicroseconds(upload),
                        TimeSpan.FromMicroseconds(step)
                    );

                    var parts = division.Divide(block, isFirst, isLast);

                    Assert.Equal(
                        Enumerable.Range(0, count),
                        parts.SelectMany(part => Enumerable.Range(part.Start, part.Count))
                    );
                    Assert.True(isFirst || division.PartToUploadAhead(block).Count <= parts[0].Count);
                },
                seed: "0000000000a1"
            );

    private static Func<byte[], byte[]> AtFifth(string text, Func<byte[], byte[]> change)
    {
        var seen = 0;
        return bytes =>
        {
            // A receipt may end in 1 too.
            var heard = Encoding.Latin1.GetString(bytes);
            var matches = text == "1\n" ? heard == text : heard.Contains(text, StringComparison.Ordinal);
            return matches && ++seen == 5 ? change(bytes) : bytes;
        };
    }

    private Task<PatternSweep> SweepAsync(bool wired, int bandwidth = 10_000)
    {
        Rig.Baud = 921_600;
        _board = Rig.ServeController(options: Over(ServerTransport.PseudoTerminal));
        _analyser = Rig.ServeReceiver("keysight-pna");
        var settings = Rig.Settings with { Bandwidth = Frequency.FromHertz(bandwidth) };
        return Rig.SweepAsync(_board.Resource, _analyser.Resource, wired, settings);
    }
}
