using System.Collections.Concurrent;
using System.Runtime.ExceptionServices;
using Hil.Bench.Files;
using Hil.Bench.Store;
using Hil.Core.Input;
using Hil.Drivers;
using Hil.Drivers.Controllers;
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

    private readonly SemaphoreSlim[] _turns;
    private readonly ConcurrentDictionary<IDevice, bool> _unreached = new();
    private readonly ILogger _logger;
    private readonly TimeProvider _clock;

    private BenchSession(
        BenchFile bench,
        IReadOnlyList<(DeviceSlot Slot, DeviceRecord Record, IDevice Device)> devices,
        ILogger logger,
        TimeProvider clock
    )
    {
        Bench = bench;
        Open = devices;
        _logger = logger;
        _clock = clock;
        var byAddress = devices.ToDictionary(open => open.Slot.Address, open => open.Device);
        Fleet = devices.Select(open => open.Device).OfType<IFleet>().FirstOrDefault();
        // Real surfaces share a room, and perhaps a generator or a switch, so only one at a time has its tone on.
        _turns = [.. Enumerable.Range(0, bench.Stations.Count + 1).Select(_ => new SemaphoreSlim(1))];
        Stations =
            byAddress.Count < bench.Slots.Count()
                ? []
                :
                [
                    .. bench.Stations.Select(
                        (spec, i) =>
                            new Station(
                                spec,
                                spec.Devices.ToDictionary(slot => slot.Key, slot => byAddress[slot.Value.Address]),
                                bench.Receiver,
                                bench.Limits,
                                _turns[spec.IsSimulated ? i : ^1]
                            )
                    ),
                ];
    }

    /// <summary>The bench file whose devices these are.</summary>
    public BenchFile Bench { get; }

    /// <summary>What the deadline for making twins safe is multiplied by.</summary>
    private double TwinSlowdown { get; init; } = 1;

    /// <summary>Each device, as it identified itself.</summary>
    public IReadOnlyList<DeviceRecord> Devices => [.. Open.Select(open => open.Record)];

    internal IReadOnlyList<(DeviceSlot Slot, DeviceRecord Record, IDevice Device)> Open { get; }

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
        var attempts = bench
            .Slots.Select(async slot =>
            {
                var device = await opener.OpenAsync(slot, cancellationToken).ConfigureAwait(false);
                var record = new DeviceRecord(
                    slot.Name,
                    slot.KindName,
                    opener.OptionsOf(slot).Resource,
                    device.Identity.ToString(),
                    slot.IsSimulated || DeviceRecord.IsOfTwin(device.Identity.ToString())
                );
                return (
                    slot,
                    record with
                    {
                        HighestLevel = (device as ISurfaceController)?.Capabilities.HighestLevel,
                        HasSource = (device as IReceiver)?.Capabilities.HasSource,
                        ReadsFullScale = device is IReceiver { Capabilities.ReadsFullScale: true },
                    },
                    device
                );
            })
            .ToArray();
        await ((Task)Task.WhenAll(attempts)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

        var session = new BenchSession(
            bench,
            [.. attempts.Where(attempt => attempt.IsCompletedSuccessfully).Select(attempt => attempt.Result)],
            logger,
            clock
        )
        {
            TwinSlowdown = opener.Slowdown,
        };
        try
        {
            cancellationToken.ThrowIfCancellationRequested();
            session.Check([.. attempts.Select(attempt => attempt.Exception?.InnerException).OfType<Exception>()]);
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
    public Task<IReadOnlyList<string>> MakeSafeAsync() => MakeSafeAsync(Open.Select(open => open.Device));

    /// <summary>Makes every device safe, and closes it.</summary>
    public async ValueTask DisposeAsync()
    {
        await MakeSafeAsync().ConfigureAwait(false);
        await Task.WhenAll(Open.Select(open => open.Device.DisposeAsync().AsTask())).ConfigureAwait(false);
        Array.ForEach(_turns, turn => turn.Dispose());
    }

    internal Station StationOf(int ap) => Stations.First(station => station.Spec.Aps.Contains(ap));

    internal async Task<IReadOnlyList<string>> MakeSafeAsync(IEnumerable<IDevice> devices)
    {
        var twins = Open.Where(open => open.Slot.IsSimulated).Select(open => open.Device).ToHashSet();
        var failed = await Task.WhenAll(
                devices.Select(async device =>
                {
                    using var deadline = new CancellationTokenSource(
                        SafeDeadline * (twins.Contains(device) ? TwinSlowdown : 1),
                        _clock
                    );
                    try
                    {
                        // A driver from outside may ignore the token, or throw anything.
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
                })
            )
            .ConfigureAwait(false);
        return [.. failed.OfType<string>()];
    }

    private void Check(Exception[] faults)
    {
        foreach (var fault in faults.Skip(1))
        {
            _logger.LogWarning("{Fault}", fault.Message);
        }

        if (faults is [var first, ..])
        {
            ExceptionDispatchInfo.Throw(first);
        }

        foreach (var station in Stations)
        {
            station.Spec.RequireController(station.Controller);
        }

        foreach (var radio in Open.Select(open => open.Device).OfType<IRadio>())
        {
            radio.Check(Bench.Receiver);
            if (Bench.SetsSourcePower && radio is { HasScale: false } and not IReceiver)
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
