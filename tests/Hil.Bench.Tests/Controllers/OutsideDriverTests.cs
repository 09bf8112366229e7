using System.Numerics;
using Hil.Bench.Files;
using Hil.Bench.Store;
using Hil.Bench.Tests.Procedures;
using Hil.Core.Input;
using Hil.Core.Surfaces;
using Hil.Drivers;
using Hil.Drivers.Controllers;
using NSubstitute;
using UnitsNet;

namespace Hil.Bench.Tests.Controllers;

public class OutsideDriverTests
{
    private readonly SubstituteLab _lab = new();

    [Fact]
    public async Task Outside_drivers_get_the_bench_file_lists_the_store_and_the_loop()
    {
        await using var bench = await _lab.StartAsync();

        var calibration = await bench.CalibrateAsync();
        var run = await bench.RunAsync();

        var options = _lab.Opened[DeviceKind.Controller];
        Assert.Equal(
            ("usb:surface", "1.5", "true", 12),
            (options.Resource, options.Settings["gain"], options.Settings["fast"], options.Surface.ElementCount)
        );
        await _lab.Controller.ReceivedWithAnyArgs().RunListAsync(null, null, default);
        var model = calibration.Calibration(0).Fits[0].Response;
        var predictions = bench
            .RandomPatterns(30)
            .Select(pattern => (model.Predict(pattern, Direction.Broadside), SubstituteLab.Truth(pattern, 2)));
        Assert.InRange(Lab.ErrorDb(predictions), double.NegativeInfinity, -50);
        var data = run.Chunks(Phase.Data, 0).Single();
        Assert.All(data.Readings.Index(), stream =>
            Assert.Equal(0, (stream.Item - SubstituteLab.Truth(data.Patterns[0], stream.Index)).Magnitude, 1e-6)
        );
        Assert.Equal(2, run.Intervals().Single().MeasuredRates.Count);
        Assert.Contains(run.Devices(), device => device.Identity == "Mine,Receiver,1,1");
        Assert.Equal((false, Pattern.Uniform(12, 0)), (_lab.IsOn, _lab.Latched));
    }

    [Fact]
    public async Task Their_run_is_read_without_them_and_resumed_with_them()
    {
        await using var bench = await _lab.StartAsync();
        var patterns = bench.RandomPatterns(200);
        using var stop = new CancellationTokenSource();
        var lists = 0;
        _lab.Receiver.ArmAsync(0, null, default)
            .ReturnsForAnyArgs(call =>
            {
                stop.CancelAfter(call.Arg<int>() > 20 && ++lists == 3 ? 0 : Timeout.Infinite);
                return lists == 3 ? Task.Delay(Timeout.Infinite, call.Arg<CancellationToken>()) : Task.CompletedTask;
            });
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() =>
            bench.RunAsync(Lab.Asking("measure", patterns: patterns), stop.Token)
        );
        lists++;
        var run = bench.Store.Get("latest");
        Assert.InRange(Lab.Rows(run).Length, 1, 199);

        var refusal = await Assert.ThrowsAsync<InputException>(() => TestBench.StartAsync(BenchFile.Of(run)));
        await bench.Runner.ResumeAsync(run, default);

        Assert.Contains(
            "the driver is \"mine\"; it must be one of hil, open-source-ris, profile",
            refusal.Message,
            StringComparison.Ordinal
        );
        Assert.InRange(
            Lab.ErrorDb(Lab.Rows(run).Zip(patterns, (row, pattern) => (row.Value, SubstituteLab.Truth(pattern, 2)))),
            double.NegativeInfinity,
            -60
        );
        Assert.Equal(200, Lab.Rows(run).Length);
    }

    [Fact]
    public async Task Readings_are_taken_again_when_a_source_counts_a_restart()
    {
        await using var bench = await _lab.StartAsync();
        var counter = (IRestartCounter)_lab.Source;
        var restarts = 0;
        counter.Restarts.Returns(_ => restarts);
        _lab.Source.PingAsync(default)
            .ReturnsForAnyArgs(_ =>
            {
                restarts += _lab.IsOn ? 0 : 1;
                return Task.FromResult(_lab.IsOn = true);
            });
        var blocks = 0;
        _lab.Receiver.ArmAsync(0, null, default)
            .ReturnsForAnyArgs(call => Task.FromResult(_lab.IsOn &= call.Arg<int>() < 20 || ++blocks != 2));
        var patterns = bench.RandomPatterns(100);

        var run = await bench.RunAsync(Lab.Asking("measure", patterns: patterns));

        Assert.Equal(1, restarts);
        Assert.InRange(
            Lab.ErrorDb(Lab.Rows(run).Zip(patterns, (row, pattern) => (row.Value, SubstituteLab.Truth(pattern, 2)))),
            double.NegativeInfinity,
            -60
        );
    }

    [Theory]
    [InlineData(double.NaN, 0, "a reading is not a finite number")]
    [InlineData(1, 1, "its driver gave 2 values for a list that has 1")]
    public async Task Readings_that_cannot_be_right_stop_the_run(double value, int extra, string message)
    {
        await using var bench = await _lab.StartAsync();
        _lab.Receiver.CollectAsync(default)
            .ReturnsForAnyArgs(_ => [.. Enumerable.Repeat(new Complex(value, 0), 1 + extra)]);

        var failure = await Assert.ThrowsAsync<DeviceException>(() => bench.CalibrateAsync());

        Assert.StartsWith("my Receiver: " + message, failure.Message, StringComparison.Ordinal);
        Assert.False(_lab.IsOn);
    }

    [Fact]
    public async Task The_travel_limits_hold_for_a_table_that_overlooks_them()
    {
        await using var bench = await _lab.StartAsync("[limits]\ntheta_deg = [-10, 10]\n");

        await Assert.ThrowsAsync<InputException>(() =>
            bench.RunAsync(Lab.Asking("measure", "theta=30", bench.RandomPatterns(1)))
        );

        await _lab.Table.DidNotReceiveWithAnyArgs().MoveToAsync(default, default);
    }

    [Fact]
    public async Task A_controller_that_overlooks_the_bias_limit_is_closed_unused()
    {
        _lab.Controller.Capabilities.Returns(
            new ControllerCapabilities(3, 4, 2) { FullScale = ElectricPotential.FromVolts(10) }
        );

        var failure = await Assert.ThrowsAsync<DeviceException>(() => _lab.StartAsync("[limits]\nbias = 5\n"));

        Assert.Contains(
            "allows level 1, which is 10 V; the bias limit is 5 V",
            failure.Message,
            StringComparison.Ordinal
        );
        await _lab.Controller.DidNotReceiveWithAnyArgs().ApplyAsync(null, default);
        await _lab.Controller.Received().DisposeAsync();
    }

    [Fact]
    public async Task A_driver_that_throws_keeps_no_other_device_from_being_made_safe()
    {
        await using var bench = await _lab.StartAsync();
        _lab.Table.MakeSafeAsync(default).ReturnsForAnyArgs(_ => throw new InvalidOperationException());
        _lab.IsOn = true;

        Assert.Equal(["my Turntable"], await bench.Session.MakeSafeAsync());
        Assert.False(_lab.IsOn);
    }

    [Fact]
    public async Task An_unknown_setting_and_a_taken_name_are_refused()
    {
        var misspelt = SubstituteLab.Toml.Replace("gain", "gian", StringComparison.Ordinal);

        var setting = await Assert.ThrowsAsync<InputException>(() => _lab.StartAsync(toml: misspelt));
        var name = Assert.Throws<InputException>(() => _lab.Drivers.With(_lab.Drivers.Drivers[^1]));

        Assert.Equal(
            "ap0.controller: settings has the key \"gian\"; the driver mine takes gain, fast.",
            setting.Message
        );
        Assert.Contains("there is a turntable driver mine already", name.Message, StringComparison.Ordinal);
    }
}
