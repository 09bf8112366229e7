using System.Collections.Concurrent;
using System.Runtime.ExceptionServices;
using Hil.Bench.Files;
using Hil.Bench.Store;
using Hil.Core.Input;
using Hil.Drivers;
using Hil.Drivers.Fleets;
using Hil.Drivers.Radios;
using Hil.Drivers.Receivers;
using Microsoft.Extensions.Logging;
using static System.FormattableString;

namespace Hil.Bench.Stations;

/// <summary>Every device of a bench, open and identified. Disposing it makes them safe.</summary>
public sealed class BenchSession : IAsyncDisposable
{
    private static readonly TimeSpan SafeDeadline = TimeSpan.FromSeconds(15);

    private readonly SharedDeviceLock[] _locks;
    private readonly ConcurrentDictionary<IDevice, bool> _unreached = new();
    private readonly ILogger _logger;
    private readonly TimeProvider _clock;

    private BenchSession(BenchFile bench, IReadOnlyList<OpenDevice> devices, ILogger logger, TimeProvider clock)
    {
        Bench = bench;
        OpenDevices = devices;
        _logger = logger;
        _clock = clock;

        Fleet = devices.Select(open => open.Device).OfType<IFleet>().FirstOrDefault();

        // One lock for each simulated station, and a last one for all the real ones.
        _locks = [.. Enumerable.Range(0, bench.Stations.Count + 1).Select(_ => new SharedDeviceLock())];

        // A session of which a device did not open exists only to make the others safe.
        var isComplete = devices.Count == bench.Slots.Count();
        Stations = isComplete ? CreateStations() : [];
    }

    /// <summary>The bench file whose devices these are.</summary>
    public BenchFile Bench { get; }

    /// <summary>What the deadline for making twins safe is multiplied by.</summary>
    private double TwinDeadlineFactor { get; init; } = 1;

    /// <summary>Each device, as it identified itself.</summary>
    public IReadOnlyList<DeviceRecord> Devices => [.. OpenDevices.Select(open => open.Record)];

    internal IReadOnlyList<OpenDevice> OpenDevices { get; }

    internal IReadOnlyList<Station> Stations { get; }

    internal IFleet? Fleet { get; }

    /// <summary>Opens all devices of a bench at once, and checks them against its file.</summary>
    /// <param name="simulated">
    /// The resource string of each device that the file marks as simulated, by name, as <c>hil sim</c> prints them.
    /// </param>
    /// <exception cref="DeviceException">A device cannot be opened. The others that cannot are logged.</exception>
    public static async Task<BenchSession> OpenAsync(
        BenchFile bench,
        IReadOnlyDictionary<string, string> simulated,
        ILogger logger,
        TimeProvider clock,
        CancellationToken cancellationToken
    )
    {
        var opener = new DeviceOpener(bench, simulated, logger, clock);
        var attempts = bench.Slots.Select(slot => opener.OpenAndRecordAsync(slot, cancellationToken)).ToArray();
        await ((Task)Task.WhenAll(attempts)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

        var opened = attempts.Where(attempt => attempt.IsCompletedSuccessfully).Select(attempt => attempt.Result);
        var faults = attempts.Select(attempt => attempt.Exception?.InnerException).OfType<Exception>();
        var session = new BenchSession(bench, [.. opened], logger, clock)
        {
            TwinDeadlineFactor = opener.TwinDeadlineFactor,
        };
        try
        {
            cancellationToken.ThrowIfCancellationRequested();
            session.ThrowFirst([.. faults]);
            session.RequireDevicesMatchFile();
            return session;
        }
        catch
        {
            await session.DisposeAsync().ConfigureAwait(false);
            throw;
        }
    }

    /// <summary>
    /// Sources off, elements off, motion stopped, all at once. It cannot be cancelled, and has its own deadline.
    /// </summary>
    /// <returns>The devices that could not be reached, each of which is logged once.</returns>
    public Task<IReadOnlyList<string>> MakeSafeAsync() => MakeSafeAsync(OpenDevices.Select(open => open.Device));

    /// <summary>Makes every device safe, and closes it.</summary>
    public async ValueTask DisposeAsync()
    {
        await MakeSafeAsync().ConfigureAwait(false);
        await Task.WhenAll(OpenDevices.Select(open => open.Device.DisposeAsync().AsTask())).ConfigureAwait(false);
        Array.ForEach(_locks, sharedDevices => sharedDevices.Dispose());
    }

    internal Station StationOf(int ap) => Stations.First(station => station.Spec.Aps.Contains(ap));

    internal async Task<IReadOnlyList<string>> MakeSafeAsync(IEnumerable<IDevice> devices)
    {
        var unreached = await Task.WhenAll(devices.Select(TryMakeSafeAsync)).ConfigureAwait(false);
        return [.. unreached.OfType<string>()];
    }

    /// <returns>Null on success, or else the device's name.</returns>
    private async Task<string?> TryMakeSafeAsync(IDevice device)
    {
        var isTwin = OpenDevices.Any(open => open.Slot.IsSimulated && open.Device.Equals(device));
        using var deadline = new CancellationTokenSource(SafeDeadline * (isTwin ? TwinDeadlineFactor : 1), _clock);
        try
        {
            // A plug-in's driver may ignore the token, or throw anything.
            await device.MakeSafeAsync(deadline.Token).WaitAsync(deadline.Token).ConfigureAwait(false);
            _unreached.TryRemove(device, out _);
            return null;
        }
        catch (Exception e)
        {
            _logger.LogDebug("{Device}: {Fault}", device.Name, e.Message);
            if (_unreached.TryAdd(device, true))
            {
                _logger.LogWarning("{Device} could not be made safe; see to it by hand.", device.Name);
            }

            return device.Name;
        }
    }

    private Station[] CreateStations()
    {
        var byAddress = OpenDevices.ToDictionary(open => open.Slot.Address, open => open.Device);
        Station Create(StationSpec spec, int index)
        {
            var devices = spec.Devices.ToDictionary(slot => slot.Key, slot => byAddress[slot.Value.Address]);

            // Real surfaces share a room, and perhaps a generator or a switch, so only one at a time has its tone on.
            var sharedDevices = spec.IsSimulated ? _locks[index] : _locks[^1];
            return new Station(spec, devices, Bench.Receiver, Bench.Limits, sharedDevices);
        }

        return [.. Bench.Stations.Select(Create)];
    }

    /// <summary>Throws the first fault, if there is any, and logs the others.</summary>
    private void ThrowFirst(Exception[] faults)
    {
        foreach (var fault in faults.Skip(1))
        {
            _logger.LogWarning("{Fault}", fault.Message);
        }

        if (faults is [var first, ..])
        {
            ExceptionDispatchInfo.Throw(first);
        }
    }

    private void RequireDevicesMatchFile()
    {
        foreach (var station in Stations)
        {
            station.Spec.RequireController(station.Controller);
        }

        foreach (var radio in OpenDevices.Select(open => open.Device).OfType<IRadio>())
        {
            radio.Check(Bench.Receiver);
            var isUnscaledTransmitter = radio is { HasScale: false } and not IReceiver;
            if (Bench.SetsSourcePower && isUnscaledTransmitter)
            {
                _logger.LogWarning(
                    "{Device}: it has no full_scale, so it ignores source_power and sends {Setting}.",
                    radio.Name,
                    radio.Setting
                );
            }
        }

        var streams = Bench.Scenario.Uavs.Sum(uav => uav.Antennas.Count);
        if (Fleet is { } fleet && fleet.StreamCount != streams)
        {
            throw new InputException(
                Invariant($"{fleet.Name}: it sends {fleet.StreamCount} streams; ")
                    + Invariant($"the bench file's UAVs have {streams} antennas.")
            );
        }
    }
}
