using System.Numerics;
using Hil.Bench.Files;
using Hil.Bench.Store;
using Hil.Core.Input;
using Hil.Core.Randomness;
using Hil.Core.Surfaces;
using Hil.Drivers;
using Hil.Drivers.Controllers;
using Hil.Drivers.Radios;
using Hil.Drivers.Receivers;
using Hil.Drivers.Sources;
using Hil.Drivers.Switches;
using Hil.Drivers.Turntables;
using UnitsNet;
using static System.FormattableString;

namespace Hil.Bench.Stations;

/// <summary>
/// One surface and its open devices. Patterns are given in element order; the pin map is applied here.
/// </summary>
/// <param name="turn">Shared by all stations that share a device or a room.</param>
internal sealed class Station(
    StationSpec spec,
    IReadOnlyDictionary<DeviceKind, IDevice> devices,
    ReceiverSettings settings,
    SafetyLimits limits,
    SemaphoreSlim turn
)
{
    private const int Attempts = 3;

    private ReceiverSettings? _tuned;
    private int[] _restarts = [];
    private int _lapses;

    public StationSpec Spec => spec;

    public ISurfaceController Controller => (ISurfaceController)devices[DeviceKind.Controller];

    public IReceiver Receiver => (IReceiver)devices[DeviceKind.Receiver];

    public ISignalSource? Source => devices.GetValueOrDefault(DeviceKind.Source) as ISignalSource;

    public IRfSwitch? Switch => devices.GetValueOrDefault(DeviceKind.Switch) as IRfSwitch;

    public ITurntable? Turntable => devices.GetValueOrDefault(DeviceKind.Turntable) as ITurntable;

    public IEnumerable<IDevice> Devices => devices.Values;

    /// <summary>False where the user provides the tone, so that it can be neither tuned nor switched.</summary>
    public bool ControlsSource => Receiver.Capabilities.HasSource || Source is not null;

    /// <summary>Whether its readings are simulated, even by devices that the bench file takes for real.</summary>
    public bool IsTwin =>
        spec.IsSimulated
        || new IDevice[] { Controller, Receiver }.Any(device => DeviceRecord.IsOfTwin(device.Identity.ToString()));

    /// <summary>
    /// What a reading is divided by to give a transmission: 1 for a network analyser, else the source's amplitude.
    /// </summary>
    public double Drive =>
        Receiver.Capabilities.HasSource
            ? 1
            : Math.Sqrt(
                (double)(
                    settings.SourcePower?.Watts
                    ?? throw new InvalidOperationException("The bench file sets the source power.")
                )
            );

    public Frequency Bandwidth => settings.Bandwidth;

    /// <summary>What the source sends, in words.</summary>
    public string SourceLevel =>
        Source is IRadio { HasScale: false } radio
            ? radio.Setting
            : Invariant($"{30 + (10 * Math.Log10((double)(settings.SourcePower?.Watts ?? 0))):0.##} dBm");

    /// <summary>The devices that a reading depends on, but that are not spoken to while it is taken.</summary>
    private IDevice[] SetupDevices =>
        [.. new IDevice?[] { Receiver.Capabilities.HasSource ? null : Source, Switch, Turntable }.OfType<IDevice>()];

    public Pattern ToPins(Pattern pattern) => spec.ToPins(pattern);

    /// <summary>
    /// Patterns with a random half of the elements at the highest level allowed, the same for the same purpose.
    /// </summary>
    public Pattern[] RandomPatterns(string purpose, int count)
    {
        var random = SeededRandom.Create(0, purpose);
        var top = Controller.Capabilities.HighestLevel;
        Pattern Draw(int _) => new([.. spec.Surface.FeedDistance.Select(_ => (ushort)(random.Next(2) * top))]);
        return [.. Enumerable.Range(0, count).Select(Draw)];
    }

    /// <summary>
    /// Waits until no other station uses the shared devices. The wait ends because every holder's calls have deadlines.
    /// </summary>
    public async Task<IDisposable> TakeTurnAsync(CancellationToken cancellationToken)
    {
        await turn.WaitAsync(cancellationToken).ConfigureAwait(false);
        return new Turn(turn);
    }

    /// <summary>
    /// Latches a pattern, reads it back and measures. A measurement during which the controller lost the pattern is
    /// taken again.
    /// </summary>
    public async Task<T> MeasureWithPatternAsync<T>(
        Pattern pattern,
        Func<Task<T>> measure,
        CancellationToken cancellationToken
    )
    {
        var pins = ToPins(pattern);
        for (var attempt = 0; attempt < Attempts; attempt++)
        {
            await Controller.ApplyAsync(pins, cancellationToken).ConfigureAwait(false);
            if (pins.Equals(await Controller.ReadBackAsync(cancellationToken).ConfigureAwait(false)))
            {
                var result = await measure().ConfigureAwait(false);
                if (await Controller.ConfirmAsync(cancellationToken).ConfigureAwait(false))
                {
                    return result;
                }
            }
        }

        throw new DeviceException(
            Controller.Name,
            Invariant($"did not hold its pattern through a measurement in {Attempts} attempts; check its power supply.")
        );
    }

    public async Task<Complex> ReadAsync(Pattern pattern, CancellationToken cancellationToken)
    {
        var reading = await MeasureWithPatternAsync(
                pattern,
                () => Receiver.ReadAsync(cancellationToken),
                cancellationToken
            )
            .ConfigureAwait(false);
        return DriverChecks.Finite(Receiver, [reading])[0];
    }

    public async Task TuneAsync(Frequency frequency, CancellationToken cancellationToken)
    {
        if (_tuned?.Frequency.Hertz != frequency.Hertz)
        {
            _tuned = null;
            await Receiver
                .ConfigureAsync(settings with { Frequency = frequency }, cancellationToken)
                .ConfigureAwait(false);
            _tuned = settings with { Frequency = frequency };
        }
    }

    /// <summary>
    /// Tunes the receiver and switches the tone on. Without a source in the bench file, the user provides one.
    /// </summary>
    public async Task SwitchSourceOnAsync(Frequency frequency, CancellationToken cancellationToken)
    {
        await TuneAsync(frequency, cancellationToken).ConfigureAwait(false);
        if (!Receiver.Capabilities.HasSource && Source is { } source && settings.SourcePower is { } power)
        {
            await source.ConfigureAsync(frequency, power, cancellationToken).ConfigureAwait(false);
            await source.SetOutputAsync(true, cancellationToken).ConfigureAwait(false);
        }

        _restarts = [.. SetupDevices.Select(RestartsOf)];
    }

    /// <summary>
    /// Whether the generator, the switch and the turntable have stayed as they were set, since the tone went on or this
    /// was last asked. If not they are so again now, and readings taken meanwhile are void.
    /// </summary>
    public async Task<bool> SetupHeldAsync(CancellationToken cancellationToken)
    {
        var watched = SetupDevices;
        foreach (var device in watched)
        {
            await device.PingAsync(cancellationToken).ConfigureAwait(false);
        }

        var before = _restarts;
        _restarts = [.. watched.Select(RestartsOf)];
        var lapsed = watched.Where((_, i) => i < before.Length && _restarts[i] != before[i]).FirstOrDefault();
        _lapses = lapsed is null ? 0 : _lapses + 1;
        if (lapsed is not null && _lapses >= Attempts)
        {
            throw new DeviceException(
                lapsed.Name,
                Invariant($"it dropped out during {_lapses} measurements in a row; check its power supply.")
            );
        }

        return lapsed is null;
    }

    /// <summary>
    /// The raw samples behind each of these readings, just taken. None unless the receiver keeps them.
    /// </summary>
    public IReadOnlyList<RawCapture> RawCapturesOf(IEnumerable<Complex> readings)
    {
        // Readings that were taken again have left captures too. Noise makes each reading's value its own.
        var captures = TakeRawCaptures().ToLookup(capture => capture.Reading);
        return captures.Count == 0 ? [] : [.. readings.Select(reading => captures[reading].Last())];
    }

    /// <inheritdoc cref="IRawSampleReceiver.TakeCaptures"/>
    public IReadOnlyList<RawCapture> TakeRawCaptures() => (Receiver as IRawSampleReceiver)?.TakeCaptures() ?? [];

    /// <summary>Switches the tone off and leaves the pattern on.</summary>
    public async Task SwitchSourceOffAsync(CancellationToken cancellationToken)
    {
        IDevice? radiator = Receiver.Capabilities.HasSource ? Receiver : Source;
        await (radiator?.MakeSafeAsync(cancellationToken) ?? Task.CompletedTask).ConfigureAwait(false);
    }

    public Task SelectCalibrationAntennaAsync(CancellationToken cancellationToken) =>
        SelectAsync(null, cancellationToken);

    /// <param name="port">Null for the calibration antenna's.</param>
    public Task SelectAsync(int? port, CancellationToken cancellationToken) =>
        Switch?.SelectAsync(port ?? spec.CalibrationPort, cancellationToken) ?? Task.CompletedTask;

    public void RequireCalibrationPort()
    {
        if (Switch is { } path && spec.CalibrationPort >= path.PortCount)
        {
            throw new InputException(
                Invariant($"{path.Name}: calibration_port is {spec.CalibrationPort}, and this switch has ports ")
                    + Invariant($"0 to {path.PortCount - 1}; set it to the port of the antenna that faces the surface.")
            );
        }
    }

    /// <summary>
    /// True without a turntable. The limits are checked here too, since a driver from outside may overlook them.
    /// </summary>
    public bool CanReach(Direction direction)
    {
        if (Turntable is not { } table)
        {
            return true;
        }

        var travel = new TableTravel(spec.Devices[DeviceKind.Turntable].Options with { Axes = table.Axes }, limits);
        return table.CanReach(direction) && travel.AnglesFor(direction) is not null;
    }

    /// <summary>Does nothing without a turntable.</summary>
    public Task TurnToAsync(Direction direction, CancellationToken cancellationToken)
    {
        RequireReach([direction]);
        return Turntable?.MoveToAsync(direction, cancellationToken) ?? Task.CompletedTask;
    }

    public void RequireReach(IEnumerable<Direction> directions)
    {
        foreach (var direction in directions.Where(direction => !CanReach(direction)))
        {
            throw new InputException(
                Invariant(
                    $"{Turntable!.Name}: theta = {direction.Theta.Degrees:0.#} deg, phi = {direction.Phi.Degrees:0.#} "
                ) + Invariant($"deg is needed, which its {Turntable.Axes} axes cannot reach within [limits].")
            );
        }
    }

    private static int RestartsOf(IDevice device) => (device as IRestartCounter)?.Restarts ?? 0;

    private sealed class Turn(SemaphoreSlim semaphore) : IDisposable
    {
        public void Dispose() => semaphore.Release();
    }
}
