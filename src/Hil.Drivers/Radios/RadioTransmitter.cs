using System.Numerics;
using Hil.Drivers.Bridges;
using Hil.Drivers.Connections;
using Hil.Drivers.Receivers;
using UnitsNet;

namespace Hil.Drivers.Radios;

/// <summary>
/// The base of software radios that send: each output repeats one waveform, within the limits. Nothing reaches the
/// radio until the output is switched on.
/// </summary>
internal abstract class RadioTransmitter(Connection connection, BridgeHandshake handshake, SafetyLimits limits)
    : RadioDevice(connection, handshake)
{
    private readonly TransmitLevel _level = new(connection.Options, limits);
    private Transmission? _transmission;
    private volatile bool _isOn;

    public override string Setting => _level.Setting;

    protected bool IsOn => _isOn;

    /// <summary>One for each output, with unit mean power.</summary>
    protected abstract IReadOnlyList<Complex[]> Waveforms { get; }

    /// <summary>How far above the carrier the radio is tuned, in cycles a sample.</summary>
    protected abstract double TuningOffset { get; }

    /// <summary>How far the waveforms reach on either side of the carrier, in cycles a sample.</summary>
    protected abstract double HalfWidth { get; }

    public override void Check(ReceiverSettings settings) => Prepare(settings.Frequency, PowerOf(settings));

    public Task SetOutputAsync(bool enabled, CancellationToken cancellationToken)
    {
        if (enabled && _transmission is null)
        {
            throw new InvalidOperationException($"{Name} must be configured before its output goes on.");
        }

        _isOn = enabled;
        return RunAsync("switching its output", RestoreAsync, cancellationToken);
    }

    public override Task MakeSafeAsync(CancellationToken cancellationToken) => SetOutputAsync(false, cancellationToken);

    protected static Power PowerOf(ReceiverSettings settings) =>
        settings.SourcePower ?? throw new InvalidOperationException("The bench file sets the source power.");

    /// <summary>Chooses what to send from the next switching on.</summary>
    protected void SetTransmission(Frequency carrier, Power power) => _transmission = Prepare(carrier, power);

    protected override Task RestoreAsync(Wire wire, CancellationToken cancellationToken) =>
        _isOn
            ? wire.CallAsync("play", _transmission, cancellationToken)
            : wire.CallAsync("make_safe", null, cancellationToken);

    private Transmission Prepare(Frequency carrier, Power power)
    {
        // The oscillator leaks, so it must be in the band too.
        var tuned = carrier.Hertz + (TuningOffset * SampleRate);
        limits.RequireInBand(Name, carrier.Hertz - (HalfWidth * SampleRate));
        limits.RequireInBand(Name, carrier.Hertz + (HalfWidth * SampleRate));
        limits.RequireInBand(Name, tuned);

        var peak = Waveforms.Max(waveform => waveform.Max(z => z.Magnitude));
        var amplitude = _level.AmplitudeFor(power, peak);
        byte[][] waveforms = [.. Waveforms.Select(waveform => RawCapture.Encode(waveform.Select(z => z * amplitude)))];
        return new Transmission(tuned, _level.GainDb, waveforms);
    }

    private sealed record Transmission(double Hertz, double GainDb, byte[][] Waveforms);
}
