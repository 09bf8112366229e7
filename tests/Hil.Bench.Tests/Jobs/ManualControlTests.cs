using Hil.Bench.Jobs;
using Hil.Bench.Measuring;
using Hil.Bench.Procedures;
using Hil.Bench.Store;
using Hil.Bench.Tests.Procedures;
using Hil.Core.Input;
using Hil.Core.Surfaces;
using Hil.SimulatedDevices.Receivers;
using Hil.SimulatedDevices.Sources;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Time.Testing;
using UnitsNet;

namespace Hil.Bench.Tests.Jobs;

public class ManualControlTests
{
    [Fact]
    public async Task A_port_is_chosen_again_after_RF_went_on_through_the_calibration_antenna()
    {
        await using var bench = await TestBench.StartAsync(TestBench.Example("switch"));
        var manual = new BenchOperator(bench.Session, bench.Store, NullLogger.Instance).Manual;
        var station = bench.Session.Stations[0];
        var batch = new PatternBatch(bench.RandomPatterns(3)) { Port = 1 };
        var before = await manual.ReadAsync(station, batch, null, default);

        await manual.SetAsync(station, null, null, true, default);
        var after = await manual.ReadAsync(station, batch, null, default);
        await manual.ReadAsync(station, batch with { Port = null }, null, default);
        manual.EndRun();

        Assert.Equal(before.RunId, after.RunId);
        Assert.InRange(Lab.ErrorDb(before.Chunks[0].Readings.Zip(after.Chunks[0].Readings)), -200, -25);
        Assert.Contains(
            "several ports",
            Assert.Throws<InputException>(() => MeasuredRows.Write(bench.Store.Get("latest"), TextWriter.Null)).Message,
            StringComparison.Ordinal
        );
    }

    [Theory]
    [InlineData("keysight-pna")]
    [InlineData("rs-nrp")]
    public async Task RF_stays_on_through_readings_and_goes_off_when_it_is_forgotten(string receiver)
    {
        await using var bench = await TestBench.StartAsync(Lab.Toml(receiver: receiver));
        var clock = new FakeTimeProvider();
        using var store = RunStore.Open(bench.Folder.PathOf("other"), clock);
        var service = new BenchOperator(bench.Session, store, NullLogger.Instance);
        var twins = bench.Simulator.Servers.Values.Select(server => server.Device).ToArray();
        bool IsOn() =>
            twins.Any(twin =>
                twin is SimulatedGenerator { Output: true } or SimulatedReceiver { SourcePower: not null }
            );
        await service.Manual.SetAsync(bench.Session.Stations[0], null, null, true, default);

        clock.Advance(TimeSpan.FromMinutes(9));
        await service.Manual.ReadAsync(
            bench.Session.Stations[0],
            new PatternBatch(bench.RandomPatterns(1)),
            null,
            default
        );
        clock.Advance(TimeSpan.FromMinutes(9));
        await service.CheckHealthAsync(default);
        Assert.True(IsOn());
        clock.Advance(TimeSpan.FromMinutes(2));
        await service.CheckHealthAsync(default);

        Assert.False(IsOn());
        service.Manual.EndRun();
    }

    [Fact]
    public async Task A_setting_with_one_bad_value_changes_nothing()
    {
        await using var bench = await TestBench.StartAsync(
            Lab.Toml(more: "[limits]\nfrequency = ['11 GHz', '13 GHz']")
        );
        var manual = new BenchOperator(bench.Session, bench.Store, NullLogger.Instance).Manual;
        var station = bench.Session.Stations[0];
        await bench.Session.MakeSafeAsync();

        await Assert.ThrowsAsync<InputException>(() =>
            manual.SetAsync(station, Direction.FromDegrees(30, 0), Frequency.FromGigahertz(14), true, default)
        );

        var setup = await manual.DescribeAsync(station, mayAsk: true, default);
        Assert.Equal(
            (0, 12, false),
            (setup.Direction.Value.Theta.Degrees, Math.Round(setup.Frequency.Gigahertz, 6), setup.IsRfOn)
        );
        bench.AssertSafe();
    }
}
