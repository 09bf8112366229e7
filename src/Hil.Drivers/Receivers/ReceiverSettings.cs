using UnitsNet;

namespace Hil.Drivers.Receivers;

/// <summary>How a receiver measures. It ignores what does not apply to it.</summary>
public sealed record ReceiverSettings(Frequency Frequency)
{
    /// <summary>The IF or resolution bandwidth; a reading lasts about its inverse. Default: 10 kHz.</summary>
    public Frequency Bandwidth { get; init; } = Frequency.FromKilohertz(10);

    /// <summary>A network analyser's output. Default: -10 dBm, or the limit if that is lower.</summary>
    public Power? SourcePower { get; init; }

    /// <summary>
    /// An IQ receiver's sample rate. One of its readings is the mean of rate / bandwidth samples. Default: 1 MHz.
    /// </summary>
    public Frequency SampleRate { get; init; } = Frequency.FromMegahertz(1);
}
