using Hil.Bench.Files;
using Hil.Bench.Tests.Calibrating;
using Hil.Core.Surfaces;
using Hil.Host.Benches;
using Hil.SimulatedDevices.Controllers;

namespace Hil.Bench.Tests.Flights;

/// <summary>
/// The C firmware on a pseudo-terminal, its pins joined to a simulated surface. To the bench, every device is real.
/// </summary>
public class FirmwareBenchTests
{
    [SkippableTheory]
    [Trait("Category", "Slow")]
    [InlineData("keysight-pna")]
    [InlineData("keysight-ena")]
    [InlineData("rs-znb")]
    [InlineData("librevna")]
    [InlineData("copper-mountain")]
    public async Task It_calibrates_and_associates_with_each_network_analyser(string model)
    {
        const string Surface = "[surface]\ncolumns = 4\nrows = 4\nlevels = 2\n";
        // Nothing sets the lab's clock, so moving UAVs would fly on through the calibration.
        var hall = TestBench.OneAp.Replace("[flight]", "[flight]\nvelocity = [0, 0, 0]", StringComparison.Ordinal);
        var program = await FirmwareBuild.NativeAsync();
        using var lab = Simulation.Start(
            BenchFile.Parse(
                $"{hall}receiver = 'simulated:{model}'\nswitch = 'simulated'\n{Surface}{TestBench.Imperfect}",
                "lab.toml"
            )
        );
        var (surface, cable) = lab.Stations[0];
        using var firmware = FirmwareProcess.StartNative(program, new ControllerBoard(4, 4, 2), cable);
        firmware.Latched += surface.Latch;
        await using var bench = await TestBench.StartAsync(
            $"""
            {hall}controller = '{firmware.Resource}'
            receiver = '{lab.Resources["ap0.receiver"]}'
            switch = '{lab.Resources["ap0.switch"]}'
            turntable = '{lab.Resources["ap0.turntable"]}'
            trigger_cable = true
            {Surface}[calibration]
            directions = [0, 40, -40, [40, 90], [40, -90]]
            """
        );

        var run = await bench.RunAsync(s => s with { Calibrate = true });

        Assert.False(run.Devices().Single(device => device.Kind == "controller").Simulated);
        Assert.Equal("simulated", run.Calibration(0).Conditions["readings"]);
        Assert.InRange(
            CalibrationProcedureTests.ErrorDb(run.Calibration(0).Fits[0], surface.Truth, Direction.FromDegrees(25, 45)),
            -200,
            -35
        );
        var interval = Assert.Single(run.Intervals());
        Assert.InRange(interval.MeasuredRates.Average() / bench.TrueRates(run, interval, lab).Average(), 0.98, 1.02);
        Assert.InRange(interval.MeasuredRates.Average() / interval.PredictedRates.Average(), 0.95, 1.05);
        Assert.Equal(Pattern.Uniform(16, 0), firmware.Pattern);
    }
}
