using Hil.Core.Input;
using Hil.Core.Surfaces;
using Hil.Drivers.Sweeps;
using Hil.Drivers.Tests.Rigs;
using Hil.SimulatedDevices.Controllers;
using UnitsNet;

namespace Hil.Drivers.Tests.Sweeps;

/// <summary>What a sweep refuses, and the blocks at the ends of what it takes.</summary>
public sealed class SweepLimitTests : RigTest
{
    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task An_empty_block_gives_no_readings_and_disturbs_no_other(bool wired)
    {
        var sweep = await SweepAsync(wired);
        var patterns = Rig.Patterns(6);
        Pattern[][] blocks = [patterns[..3], [], patterns[3..]];

        var readings = await sweep.MeasureAsync(blocks, default).ToListAsync();

        Assert.Equal([3, 0, 3], readings.Select(block => block.Length));
        Assert.Equal(0, Rig.Misattributed(patterns, [.. readings[0], .. readings[2]], sweep.Coherence));
    }

    [Fact]
    public async Task A_block_beyond_the_largest_is_refused()
    {
        var sweep = await SweepAsync(wired: false);
        var block = Rig.Patterns(sweep.LargestBlock + 1);

        var refusal = await Assert.ThrowsAsync<ArgumentException>(async () =>
            await sweep.MeasureAsync([block], default).ToListAsync()
        );

        Assert.Equal("A block has 257 patterns; this sweep takes at most 256.", refusal.Message);
    }

    [Theory]
    [InlineData(1, 10, "points")]
    [InlineData(2, 0, "duration")]
    public async Task A_step_response_needs_two_points_and_some_time(int points, int milliseconds, string argument)
    {
        var sweep = await SweepAsync(wired: false);
        var patterns = Rig.Patterns(2);

        await Assert.ThrowsAsync<ArgumentOutOfRangeException>(argument, () =>
            sweep.RecordStepAsync(patterns[0], patterns[1], TimeSpan.FromMilliseconds(milliseconds), points, default)
        );
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_step_to_above_the_bias_limit_sends_nothing(bool wired)
    {
        Rig.Limits = new SafetyLimits { Bias = ElectricPotential.FromVolts(5) };
        var board = Rig.ServeController(new ControllerBoard(16, 16, 256));
        var sweep = await Rig.SweepAsync(board.Resource, Rig.ServeReceiver("keysight-pna").Resource, wired);
        var heard = Overhear(board);
        var allowed = Pattern.Uniform(256, 1);
        var tenVolts = Pattern.Uniform(256, 255);

        await Assert.ThrowsAsync<InputException>(() =>
            sweep.RecordStepAsync(allowed, tenVolts, TimeSpan.FromMilliseconds(10), 4, default)
        );

        // The watchdog may be fed meanwhile, but no pattern goes out. Each would be a binary block, which begins with #.
        Assert.DoesNotContain('#', heard.ToString());
    }

    private Task<PatternSweep> SweepAsync(bool wired) =>
        Rig.SweepAsync(Rig.ServeController().Resource, Rig.ServeReceiver("keysight-pna").Resource, wired);
}
