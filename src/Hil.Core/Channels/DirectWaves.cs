using System.Numerics;
using Hil.Core.Kernels;
using Hil.Core.LinearAlgebra;
using Hil.Core.Surfaces;

namespace Hil.Core.Channels;

/// <summary>One plane wave for each stream, with the paper's element pattern.</summary>
internal sealed class DirectWaves(Surface surface, Arrival[] arrivals) : IIncidentWaves
{
    private readonly SteeringGrid _grid = new(surface, arrivals);

    public Complex[] Outputs(Complex[] weights, Complex leakage)
    {
        var outputs = _grid.Channels(weights);
        ComplexSpans.AddScaled(outputs, leakage, _grid.Amplitudes);
        return outputs;
    }

    public IncidentField ToField()
    {
        Complex[] FieldOf(Arrival wave, int s) =>
            Array.ConvertAll(surface.Steering(wave.U, wave.V), phasor => phasor * _grid.Gains[s]);
        return new IncidentField([.. arrivals.Select(FieldOf)], _grid.Amplitudes);
    }
}
