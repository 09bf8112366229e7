using System.Numerics;
using Hil.Core.Kernels;
using Hil.Core.Randomness;
using Hil.Core.Responses;
using Hil.Core.Surfaces;
using Hil.SimulatedDevices.Physics.Surfaces;
using MathNet.Numerics;
using UnitsNet;

namespace Hil.SimulatedDevices.Physics;

/// <summary>One true surface under the pattern that its controller has latched: it settles, and it drifts.</summary>
internal sealed class DrivenSurface(Surface drawing, Impairments faults, int seed, int index)
{
    private const int MostFrequenciesKept = 256;

    private readonly Lock _gate = new();
    private readonly BiasNetwork _bias = new(drawing, faults);
    private readonly Dictionary<double, SurfaceResponse> _truths = [];
    private readonly Dictionary<(Pattern, double), Complex[]> _weights = [];
    private Pattern _now = Pattern.Uniform(drawing.ElementCount, 0);
    private Pattern _before = Pattern.Uniform(drawing.ElementCount, 0);
    private long _latches;

    public Surface Drawing => drawing;

    /// <summary>The hidden truth at the surface's own frequency, for tests to judge by.</summary>
    public SurfaceResponse Truth => TruthAt(drawing.Frequency.Hertz);

    /// <summary>
    /// Drift follows the count of patterns rather than a clock, so that a seed gives one result on any computer.
    /// </summary>
    public Complex Drift =>
        Complex.FromPolarCoordinates(
            Math.Pow(10, faults.DriftDb * _latches / 20e3),
            double.DegreesToRadians(faults.DriftDegrees) * _latches / 1e3
        );

    public void Latch(Pattern outputs)
    {
        var pattern = faults.Wiring is { } wiring ? new Pattern([.. wiring.Select(pin => outputs[pin])]) : outputs;
        lock (_gate)
        {
            // The same pattern again moves nothing, so a retry on the wire leaves no trace.
            _latches += pattern.Equals(_now) ? 0 : 1;
            _before = _now;
            _now = pattern;
            foreach (
                var stale in _weights
                    .Keys.Where(key => !key.Item1.Equals(_before) || _weights.Count > MostFrequenciesKept)
                    .ToArray()
            )
            {
                _weights.Remove(stale);
            }
        }
    }

    /// <summary>The settled output for one source.</summary>
    public Complex Output(Illumination source, double hertz) => source(TruthAt(hertz), Weights(_now, hertz));

    /// <summary>Each stream's settled output.</summary>
    public Complex[] Outputs(FlyingChannel channel) => channel.Outputs(Truth, Weights(_now, drawing.Frequency.Hertz));

    /// <summary>What the output lacks of its settled value at the moment of the latch.</summary>
    public Complex Transient(Illumination source, double hertz) =>
        source(TruthAt(hertz), Weights(_before, hertz)) - Output(source, hertz);

    /// <summary>The share of the transient that is left.</summary>
    public double Unsettled(double sinceLatch) =>
        sinceLatch < 40 * faults.TimeConstant ? Math.Exp(-sinceLatch / faults.TimeConstant) : 0;

    /// <summary>The share of the elements' noise power that reaches the RF chain.</summary>
    public double NoiseGain(double hertz) => Weights(_now, hertz).Sum(weight => weight.Power());

    private Complex[] Weights(Pattern pattern, double hertz)
    {
        lock (_gate)
        {
            return _weights.TryGetValue((pattern, hertz), out var known)
                ? known
                : _weights[(pattern, hertz)] = _bias.Weights(TruthAt(hertz), pattern);
        }
    }

    // The same draw at every frequency gives the same faults; only the phases along the guide and across the grid
    // change.
    private SurfaceResponse TruthAt(double hertz)
    {
        lock (_gate)
        {
            if (_truths.Count > MostFrequenciesKept)
            {
                _truths.Clear();
            }

            return _truths.TryGetValue(hertz, out var known)
                ? known
                : _truths[hertz] = SurfaceTruth.Draw(
                    drawing.AtFrequency(UnitsNet.Frequency.FromHertz(hertz)),
                    faults,
                    SeededRandom.Create(seed, "surface", index)
                );
        }
    }
}
