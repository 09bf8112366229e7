using System.Numerics;
using Hil.Drivers.Bridges;
using Hil.Drivers.Connections;
using Hil.Drivers.Sources;
using UnitsNet;

namespace Hil.Drivers.Radios;

/// <summary>
/// A software radio that sends the tone. It is tuned a quarter of the sample rate above the tone, so that the leakage
/// of its local oscillator does not add to it.
/// </summary>
internal sealed class RadioSource(Connection connection, BridgeHandshake handshake, SafetyLimits limits)
    : RadioTransmitter(connection, handshake, limits),
        ISignalSource
{
    /// <summary>One period of exp(-j 2 pi t / 4).</summary>
    protected override IReadOnlyList<Complex[]> Waveforms { get; } =
    [
        [1, -Complex.ImaginaryOne, -1, Complex.ImaginaryOne],
    ];

    protected override double TuningOffset => 0.25;

    protected override double HalfWidth => 0;

    public Task ConfigureAsync(Frequency frequency, Power power, CancellationToken cancellationToken)
    {
        SetTransmission(frequency, power);
        return IsOn ? SetOutputAsync(true, cancellationToken) : Task.CompletedTask;
    }
}
