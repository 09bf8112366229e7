using System.Numerics;
using Hil.Bench.Files;
using Hil.Core.Channels;
using Hil.Core.Randomness;
using Hil.Core.Surfaces;
using Hil.Drivers;
using Hil.Drivers.Controllers;
using Hil.Drivers.Receivers;
using Hil.Drivers.Sources;
using Hil.Drivers.Switches;
using Hil.Drivers.Turntables;
using NSubstitute;

namespace Hil.Bench.Tests.Controllers;

/// <summary>
/// NSubstitute devices around a surface of 12 elements whose readings are a closed form, each behind a driver of its
/// own.
/// </summary>
internal sealed class SubstituteLab
{
    public const string Toml = """
        [radio]
        frequency = "12 GHz"
        [surface]
        columns = 4
        rows = 3
        levels = 2
        [devices]
        controller = { resource = "usb:surface", driver = "mine", settings = { gain = 1.5, fast = true } }
        receiver = { resource = "usb:receiver", driver = "mine" }
        source = { resource = "usb:source", driver = "mine" }
        switch = { resource = "usb:switch", driver = "mine" }
        turntable = { resource = "usb:table", driver = "mine" }
        trigger_cable = true
        [calibration]
        directions = [[0, 0]]
        quick = true

        """;

    private readonly Random _noise = new(3);
    private readonly Pattern[] _memory = new Pattern[64];
    private Pattern[] _running = [];
    private int _port;

    public SubstituteLab()
    {
        SetUpController();
        SetUpReceiver();
        Source.SetOutputAsync(default, default).ReturnsForAnyArgs(call => Task.FromResult(IsOn = call.Arg<bool>()));
        Source.MakeSafeAsync(default).ReturnsForAnyArgs(_ => Task.FromResult(IsOn = false));
        Switch.PortCount.Returns(3);
        Switch.SelectAsync(0, default).ReturnsForAnyArgs(call => Task.FromResult(_port = call.Arg<int>()));
        Table.Axes.Returns(2);
        Table.CanReach(default).ReturnsForAnyArgs(true);
        (DeviceKind, IDevice)[] devices =
        [
            (DeviceKind.Controller, Controller),
            (DeviceKind.Receiver, Receiver),
            (DeviceKind.Source, Source),
            (DeviceKind.Switch, Switch),
            (DeviceKind.Turntable, Table),
        ];
        Drivers = devices.Aggregate(DriverRegistry.BuiltIn, (all, entry) =>
            all.With(DriverOf(entry.Item1, entry.Item2))
        );
    }

    public IListController Controller { get; } = Substitute.For<IListController>();

    public IListReceiver Receiver { get; } = Substitute.For<IListReceiver>();

    public ISignalSource Source { get; } = Substitute.For<ISignalSource, IRestartCounter>();

    public IRfSwitch Switch { get; } = Substitute.For<IRfSwitch>();

    public ITurntable Table { get; } = Substitute.For<ITurntable>();

    public DriverRegistry Drivers { get; }

    public Dictionary<DeviceKind, DeviceOptions> Opened { get; } = [];

    public Pattern Latched { get; private set; }

    public bool IsOn { get; set; }

    /// <summary>
    /// The transmission from the antenna on a switch port: each element adds a phasor that no model of the surface has.
    /// </summary>
    public static Complex Truth(Pattern pattern, int port) =>
        Enumerable
            .Range(0, pattern.Count)
            .Aggregate(Complex.Zero, (sum, n) =>
                sum + Complex.FromPolarCoordinates(1e-3 * pattern[n], n * n * (0.7 + port))
            );

    public Task<TestBench> StartAsync(string more = "", string toml = Toml) =>
        TestBench.StartAsync(BenchFile.Parse(toml + TestBench.OneAp + more, "bench.toml").WithDrivers(Drivers));

    /// <summary>The source sends -10 dBm, whose root in watts is 0.01.</summary>
    private Complex Reading(Pattern pattern) =>
        (IsOn ? 0.01 * Truth(pattern, _port) : 0) + (1e-9 * _noise.NextComplexGaussian());

    private void SetUpController()
    {
        Controller.Capabilities.Returns(new ControllerCapabilities(3, 4, 2) { ListCapacity = _memory.Length });
        Controller.Options.Returns(_ => Opened[DeviceKind.Controller]);
        Controller.ApplyAsync(null, default).ReturnsForAnyArgs(call => Task.FromResult(Latched = call.Arg<Pattern>()));
        Controller.MakeSafeAsync(default).ReturnsForAnyArgs(_ => Task.FromResult(Latched = Pattern.Uniform(12, 0)));
        Controller.ReadBackAsync(default).ReturnsForAnyArgs(_ => Latched);
        Controller.ConfirmAsync(default).ReturnsForAnyArgs(true);
        Controller
            .UploadListAsync(0, null, default)
            .ReturnsForAnyArgs(call =>
            {
                var patterns = call.Arg<IReadOnlyList<Pattern>>().ToArray();
                patterns.CopyTo(_memory, call.Arg<int>());
                return new StoredList(call.Arg<int>(), patterns.Length, 0);
            });
        Controller
            .RunListAsync(null, null, default)
            .ReturnsForAnyArgs(call =>
            {
                _running = _memory.AsSpan(call.Arg<StoredList>().First, call.Arg<StoredList>().Count).ToArray();
                Latched = _running[^1];
                return Task.CompletedTask;
            });
        Controller
            .ReadListStatusAsync(default)
            .ReturnsForAnyArgs(_ => new ListStatus(false, _running.Length, _running.Length, 0));
    }

    private void SetUpReceiver()
    {
        var step = TimeSpan.FromMicroseconds(100);
        Receiver.Capabilities.Returns(
            new ReceiverCapabilities(Coherence.Throughout, HasSource: false, CanFollowList: true)
        );
        Receiver.PaceWith(null).ReturnsForAnyArgs(new ListPace(new ListStepping(ByTimer: false, step), step, 1000));
        Receiver.ReadAsync(default).ReturnsForAnyArgs(_ => Reading(Latched));
        Receiver.CollectAsync(default).ReturnsForAnyArgs(_ => Array.ConvertAll(_running, Reading));
    }

    private Driver DriverOf(DeviceKind kind, IDevice device)
    {
        device.Name.Returns($"my {kind}");
        device.Identity.Returns(new DeviceIdentity("Mine", $"{kind}", "1", "1"));
        var driver = Substitute.For<Driver>();
        driver.Name.Returns("mine");
        driver.Kind.Returns(kind);
        driver.SettingNames.Returns(["gain", "fast"]);
        driver
            .OpenAsync(null, null, default)
            .ReturnsForAnyArgs(call =>
            {
                Opened[kind] = call.Arg<DeviceOptions>();
                return device;
            });
        return driver;
    }
}
