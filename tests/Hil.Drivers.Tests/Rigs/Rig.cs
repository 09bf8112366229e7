using System.Numerics;
using Hil.Core.Channels;
using Hil.Core.Surfaces;
using Hil.Drivers.Controllers;
using Hil.Drivers.Receivers;
using Hil.Drivers.Scpi;
using Hil.Drivers.Sweeps;
using Hil.SimulatedDevices;
using Hil.SimulatedDevices.Controllers;
using Hil.SimulatedDevices.Receivers;
using Hil.SimulatedDevices.Serving;
using Hil.SimulatedDevices.Triggers;
using UnitsNet;

namespace Hil.Drivers.Tests.Rigs;

/// <summary>Twins on servers, and the drivers opened on them, all closed together.</summary>
internal sealed class Rig : IAsyncDisposable
{
    private readonly List<IDisposable> _servers = [];
    private readonly List<IAsyncDisposable> _drivers = [];

    public static ReceiverSettings Settings { get; } = new(Frequency.FromGigahertz(12.345678));

    public FingerprintPort Port { get; } = new();

    public TriggerCable Cable { get; } = new();

    public SafetyLimits Limits { get; set; } = SafetyLimits.Default;

    /// <summary>Generous, for a loaded machine. A test that waits for a timeout sets a short one.</summary>
    public TimeSpan Timeout { get; set; } = TimeSpan.FromSeconds(10);

    public WarningLog Warnings { get; } = new();

    public int Baud { get; set; } = 12_000_000;

    public static Pattern[] Patterns(int count, int elements = 256, int levels = 2, int seed = 1)
    {
        var random = new Random(seed);
        return
        [
            .. Enumerable
                .Range(0, count)
                .Select(_ => new Pattern([.. Enumerable.Range(0, elements).Select(_ => (ushort)random.Next(levels))])),
        ];
    }

    /// <summary>How many readings are not their own pattern's, as far as the coherence lets one tell.</summary>
    public static int Misattributed(IReadOnlyList<Pattern> block, Complex[] readings, Coherence coherence)
    {
        var turn =
            coherence == Coherence.WithinCapture
                ? Complex.FromPolarCoordinates(1, (readings[0] / FingerprintPort.Of(block[0])).Phase)
                : 1;
        return Math.Abs(block.Count - readings.Length)
            + block
                .Select(FingerprintPort.Of)
                .Zip(readings)
                .Count(pair =>
                    !(
                        (
                            pair.Second - (coherence == Coherence.PowerOnly ? pair.First.Magnitude : pair.First * turn)
                        ).Magnitude < 1e-8
                    )
                );
    }

    public DeviceServer Serve(SimulatedDevice twin, ServerOptions? options = null)
    {
        var server = DeviceServer.Start(twin, options);
        _servers.Add(server);
        return server;
    }

    public FirmwareProcess Join(FirmwareProcess board)
    {
        _servers.Add(board);
        board.Latched += Port.Latch;
        return board;
    }

    public DeviceServer ServeController(ControllerBoard? board = null, ServerOptions? options = null)
    {
        var twin = new SimulatedController(board ?? new ControllerBoard(16, 16, 2), Cable);
        twin.Latched += Port.Latch;
        Port.Latch(twin.Pattern);
        return Serve(twin, options);
    }

    public DeviceServer ServeReceiver(string name, ServerOptions? options = null) =>
        Serve(ReceiverTwins.Create(name, Port, Cable), options);

    public DeviceOptions Options(string resource) =>
        new("dut", resource)
        {
            Timeout = Timeout,
            Baud = Baud,
            Logger = Warnings,
        };

    public async Task<T> KeepAsync<T>(Task<T> opening)
        where T : IAsyncDisposable
    {
        var driver = await opening;
        _drivers.Add(driver);
        return driver;
    }

    /// <summary>Changes a device's settings, as its last user might have.</summary>
    public async Task LeaveInStateAsync(string resource, string commands)
    {
        await using var session = await ScpiSession.OpenAsync(Options(resource), default);
        await session.SendAsync(commands, default);
        if (await session.ReadErrorsAsync(default) is [var error, ..])
        {
            throw new InvalidOperationException($"{commands}: {error}");
        }
    }

    public Task<ISurfaceController> OpenControllerAsync(string resource) =>
        KeepAsync(Devices.OpenControllerAsync(Options(resource), Limits, default));

    public async Task<IReceiver> OpenReceiverAsync(string resource, ReceiverSettings? settings = null)
    {
        var receiver = await KeepAsync(Devices.OpenReceiverAsync(Options(resource), Limits, default));
        await receiver.ConfigureAsync(settings ?? Settings, default);
        return receiver;
    }

    public async Task<PatternSweep> SweepAsync(
        string controller,
        string receiver,
        bool wired = true,
        ReceiverSettings? settings = null
    ) =>
        await PatternSweep.CreateAsync(
            await OpenControllerAsync(controller),
            await OpenReceiverAsync(receiver, settings),
            wired,
            default
        );

    /// <summary>Measures the patterns in blocks, and gives how many readings are wrong or missing.</summary>
    public static async Task<int> MeasureAsync(PatternSweep sweep, Pattern[] patterns, int blockSize = int.MaxValue)
    {
        var blocks = patterns.Chunk(Math.Min(blockSize, sweep.LargestBlock)).ToArray();
        var readings = await sweep.MeasureAsync(blocks, default).ToListAsync();
        return Math.Abs(blocks.Length - readings.Count)
            + blocks.Zip(readings, (block, measured) => Misattributed(block, measured, sweep.Coherence)).Sum();
    }

    public async ValueTask DisposeAsync()
    {
        foreach (var driver in _drivers)
        {
            await driver.DisposeAsync();
        }

        _servers.ForEach(server => server.Dispose());
    }
}
