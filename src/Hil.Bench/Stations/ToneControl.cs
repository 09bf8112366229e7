using Hil.Drivers;
using Hil.Drivers.Radios;
using Hil.Drivers.Receivers;
using Hil.Drivers.Sources;
using UnitsNet;
using static System.FormattableString;

namespace Hil.Bench.Stations;

/// <summary>
/// Tunes a station's receiver, and switches its test tone on and off. The tone comes from the receiver's own source, or
/// else from the generator. With neither, the user provides it.
/// </summary>
internal sealed class ToneControl(
    IReceiver receiver,
    ISignalSource? generator,
    ReceiverSettings settings,
    SetupMonitor setup
)
{
    private const double DbmOfAWatt = 30;

    private Frequency? _tunedTo;

    /// <summary>False where the user provides the tone, so that it can be neither tuned nor switched.</summary>
    public bool IsControllable => receiver.Capabilities.HasSource || generator is not null;

    /// <summary>
    /// What a reading is divided by to give a transmission: 1 for a network analyser, or else the root of the source's
    /// power in watts.
    /// </summary>
    public double Amplitude
    {
        get
        {
            if (receiver.Capabilities.HasSource)
            {
                return 1;
            }

            var power = settings.SourcePower
                ?? throw new InvalidOperationException("The bench file sets the source power.");
            return Math.Sqrt((double)power.Watts);
        }
    }

    /// <summary>The source's level for people: in dBm, or as the settings of a radio whose scale is unknown.</summary>
    public string LevelText
    {
        get
        {
            if (generator is IRadio { HasScale: false } radio)
            {
                return radio.Setting;
            }

            var watts = (double)(settings.SourcePower?.Watts ?? 0);
            return Invariant($"{DbmOfAWatt + (10 * Math.Log10(watts)):0.##} dBm");
        }
    }

    public Frequency ReceiverBandwidth => settings.Bandwidth;

    /// <summary>Sends nothing if the receiver is at this frequency already.</summary>
    public async Task TuneReceiverAsync(Frequency frequency, CancellationToken cancellationToken)
    {
        if (_tunedTo?.Hertz == frequency.Hertz)
        {
            return;
        }

        // If tuning fails halfway, the receiver's frequency is unknown.
        _tunedTo = null;
        await receiver.ConfigureAsync(settings with { Frequency = frequency }, cancellationToken).ConfigureAwait(false);
        _tunedTo = frequency;
    }

    /// <summary>Tunes the receiver and any generator, and switches the generator on.</summary>
    public async Task SwitchOnAsync(Frequency frequency, CancellationToken cancellationToken)
    {
        await TuneReceiverAsync(frequency, cancellationToken).ConfigureAwait(false);
        if (!receiver.Capabilities.HasSource && generator is not null && settings.SourcePower is { } power)
        {
            await generator.ConfigureAsync(frequency, power, cancellationToken).ConfigureAwait(false);
            await generator.SetOutputAsync(true, cancellationToken).ConfigureAwait(false);
        }

        setup.Reset();
    }

    /// <summary>Switches the tone off, and leaves the pattern latched.</summary>
    public async Task SwitchOffAsync(CancellationToken cancellationToken)
    {
        IDevice? source = receiver.Capabilities.HasSource ? receiver : generator;
        if (source is not null)
        {
            await source.MakeSafeAsync(cancellationToken).ConfigureAwait(false);
        }
    }
}
