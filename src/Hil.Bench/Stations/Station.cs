using System.Numerics;
using Hil.Bench.Files;
using Hil.Bench.Store;
using Hil.Core.Surfaces;
using Hil.Drivers;
using Hil.Drivers.Controllers;
using Hil.Drivers.Receivers;
using Hil.Drivers.Sources;
using Hil.Drivers.Switches;
using Hil.Drivers.Turntables;
using static System.FormattableString;

namespace Hil.Bench.Stations;

/// <summary>
/// One surface with its open devices, and the sequence that takes a reading safely: apply the pattern, read it back,
/// measure, and confirm that it held. Patterns are given in element order; the pin map is applied here.
/// </summary>
internal sealed class Station
{
    private const int Attempts = 3;

    private readonly IReadOnlyDictionary<DeviceKind, IDevice> _devices;

    /// <param name="sharedDevices">One lock for all stations that share a device or a room.</param>
    public Station(
        StationSpec spec,
        IReadOnlyDictionary<DeviceKind, IDevice> devices,
        ReceiverSettings settings,
        SafetyLimits limits,
        SharedDeviceLock sharedDevices
    )
    {
        _devices = devices;
        Spec = spec;
        SharedDevices = sharedDevices;
        var generator = Receiver.Capabilities.HasSource ? null : Source;
        Setup = new SetupMonitor([.. new IDevice?[] { generator, Switch, Turntable }.OfType<IDevice>()]);
        Tone = new ToneControl(Receiver, Source, settings, Setup);
        Ports = new PortSelector(Switch, spec.CalibrationPort);
        Positioner = new Positioner(Turntable, spec, limits);
    }

    public StationSpec Spec { get; }

    public ISurfaceController Controller => (ISurfaceController)_devices[DeviceKind.Controller];

    public IReceiver Receiver => (IReceiver)_devices[DeviceKind.Receiver];

    public ISignalSource? Source => _devices.GetValueOrDefault(DeviceKind.Source) as ISignalSource;

    public IRfSwitch? Switch => _devices.GetValueOrDefault(DeviceKind.Switch) as IRfSwitch;

    public ITurntable? Turntable => _devices.GetValueOrDefault(DeviceKind.Turntable) as ITurntable;

    public IEnumerable<IDevice> Devices => _devices.Values;

    public SharedDeviceLock SharedDevices { get; }

    public SetupMonitor Setup { get; }

    public ToneControl Tone { get; }

    public PortSelector Ports { get; }

    public Positioner Positioner { get; }

    /// <summary>Whether its readings are simulated, even by devices that the bench file takes for real.</summary>
    public bool IsTwin => Spec.IsSimulated || IdentifiesAsTwin(Controller) || IdentifiesAsTwin(Receiver);

    /// <summary>The pattern in the order of the controller's outputs.</summary>
    public Pattern ToPins(Pattern pattern) => Spec.ToPins(pattern);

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
            var latched = await Controller.ReadBackAsync(cancellationToken).ConfigureAwait(false);
            if (!pins.Equals(latched))
            {
                continue;
            }

            var result = await measure().ConfigureAwait(false);
            if (await Controller.ConfirmAsync(cancellationToken).ConfigureAwait(false))
            {
                return result;
            }
        }

        throw new DeviceException(
            Controller.Name,
            Invariant($"did not hold its pattern through a measurement in {Attempts} attempts; check its power supply.")
        );
    }

    /// <summary>One reading under this pattern, which stays latched.</summary>
    public async Task<Complex> ReadAsync(Pattern pattern, CancellationToken cancellationToken)
    {
        Task<Complex> ReadReceiverAsync() => Receiver.ReadAsync(cancellationToken);
        var reading = await MeasureWithPatternAsync(pattern, ReadReceiverAsync, cancellationToken)
            .ConfigureAwait(false);
        return DriverChecks.Finite(Receiver, [reading])[0];
    }

    private static bool IdentifiesAsTwin(IDevice device) => DeviceRecord.IsOfTwin(device.Identity.ToString());
}
