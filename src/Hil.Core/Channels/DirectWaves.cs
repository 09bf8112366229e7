using System.Numerics;
using Hil.Core.Kernels;
using Hil.Core.LinearAlgebra;
using Hil.Core.Surfaces;

namespace Hil.Core.Channels;

/// <summary>
/// The incident waves of a hall without echoes: one plane wave for each stream, with the paper's element pattern.
/// </summary>
internal sealed class DirectWaves(Surface surface, Arrival[] arrivals) : IIncidentWaves
{
    private readonly SteeringMatrix _steering = new(surface, arrivals);

    public Complex[] Outputs(Complex[] weights, Complex leakage)
    {
        var outputs = _steering.Channels(weights);
        ComplexSpans.AddScaled(outputs, leakage, _steering.Amplitudes);
        return outputs;
    }

    public IncidentField ToField()
    {
        Complex[] FieldOf(Arrival wave, int s) =>
            Array.ConvertAll(surface.Steering(wave.U, wave.V), phasor => phasor * _steering.Gains[s]);
        return new IncidentField([.. arrivals.Select(FieldOf)], _steering.Amplitudes);
    }
}
