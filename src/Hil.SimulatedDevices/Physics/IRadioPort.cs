using System.Numerics;

namespace Hil.SimulatedDevices.Physics;

/// <summary>The far side of a simulated receiver's RF connector: a surface, and whatever shines on it.</summary>
public interface IRadioPort
{
    /// <summary>One noisy S21 point for a network analyser, which drives the illuminating antenna itself.</summary>
    /// <param name="sinceLatch">
    /// Simulated seconds since the pattern was latched; infinity when it has surely settled.
    /// </param>
    Complex Transmission(double hertz, double sourceWatts, double sinceLatch);

    /// <summary>Noisy baseband samples of what other sources send, scaled so that |sample|^2 is in watts.</summary>
    /// <param name="firstSample">
    /// 0 starts a capture, with a new unknown phase and delay; more continues that capture.
    /// </param>
    /// <param name="sinceLatch">As above, at the first of these samples.</param>
    void Receive(Span<Complex> samples, double centreHertz, double sampleRate, long firstSample, double sinceLatch);
}
