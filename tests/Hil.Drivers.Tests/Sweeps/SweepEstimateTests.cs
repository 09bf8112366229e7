using Hil.Drivers.Sweeps;
using Hil.Drivers.Tests.Rigs;
using Hil.SimulatedDevices.Controllers;
using Hil.SimulatedDevices.Serving;
using UnitsNet;

namespace Hil.Drivers.Tests.Sweeps;

/// <summary>The time that a sweep expects for a reading, on a clock by which every exchange takes no time.</summary>
public sealed class SweepEstimateTests : RigTest
{
    // A pattern is 32 bytes of 10 bits: 10 ms at 32,000 baud. The surface settles in 2 ms. At 100 V/s it ramps for
    // 100 ms. The analyser takes about 1 / bandwidth, and the tolerance is for that.
    [SkippableTheory]
    [InlineData(false, 1000, false, 10 + 2)]
    [InlineData(false, 1000, true, 10 + 100 + 2)]
    [InlineData(true, 1000, false, 10)]
    [InlineData(true, 50, false, 2 + 20)]
    [InlineData(true, 1000, true, 10 + 100 + 2 + 1)]
    public async Task A_list_overlaps_upload_and_measurement_unless_the_board_ramps(
        bool wired,
        int bandwidth,
        bool ramps,
        double milliseconds
    )
    {
        var sweep = await SweepAsync(ServerTransport.PseudoTerminal, wired, bandwidth, ramps);

        Assert.Equal(milliseconds, sweep.TimePerReading.TotalMilliseconds, tolerance: 0.5 + (200.0 / bandwidth));
    }

    [Fact]
    public async Task On_a_network_a_pattern_takes_no_time_to_upload()
    {
        var sweep = await SweepAsync(ServerTransport.Socket, wired: false, 1000, ramps: false);

        Assert.Equal(TimeSpan.FromMilliseconds(2), sweep.TimePerReading);
    }

    private async Task<PatternSweep> SweepAsync(ServerTransport transport, bool wired, int bandwidth, bool ramps)
    {
        Rig.Baud = 32_000;
        var board = new ControllerBoard(4, 8, 256) { Settling = TimeSpan.FromMilliseconds(2) };
        var options = Rig.Options(Rig.ServeController(board, Over(transport)).Resource) with
        {
            Clock = new StoppedClock(),
        };
        var limits = new SafetyLimits { Slew = ramps ? ElectricPotentialChangeRate.FromVoltsPerSeconds(100) : null };
        var controller = await Rig.KeepAsync(Devices.OpenControllerAsync(options, limits, default));
        var settings = Rig.Settings with { Bandwidth = Frequency.FromHertz(bandwidth) };
        var analyser = await Rig.OpenReceiverAsync(Rig.ServeReceiver("keysight-pna").Resource, settings);
        return await PatternSweep.CreateAsync(controller, analyser, wired, default);
    }

    // Its timers still run, so that every wait keeps its deadline.
    private sealed class StoppedClock : TimeProvider
    {
        public override long GetTimestamp() => 0;
    }
}
