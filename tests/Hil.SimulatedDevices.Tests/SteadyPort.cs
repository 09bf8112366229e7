using System.Numerics;
using Hil.SimulatedDevices.Physics;

namespace Hil.SimulatedDevices.Tests;

/// <summary>Gives the same value for every point and sample.</summary>
internal sealed class SteadyPort : IRadioPort
{
    private static readonly Complex Value = new(0.5, -0.25);

    public Complex Transmission(double hertz, double sourceWatts, double sinceLatch) => Value;

    public void Receive(
        Span<Complex> samples,
        double centreHertz,
        double sampleRate,
        long firstSample,
        double sinceLatch
    ) => samples.Fill(Value);
}
