using System.Numerics;
using Hil.Core.Kernels;
using Hil.Core.Randomness;
using Hil.Core.Responses;
using Hil.Core.Surfaces;
using Hil.SimulatedDevices.Physics.Surfaces;
using UnitsNet;

namespace Hil.SimulatedDevices.Physics;

/// <summary>One true surface under the pattern that its controller has latched: it settles, and it drifts.</summary>
internal sealed class DrivenSurface(Surface nominal, Impairments impairments, int seed, int index)
{
    private const int MaxCacheEntries = 256;

    // Drift is given for so many patterns.
    private const double DriftLatches = 1000;

    // After so many time constants, what is left of a step is below the precision of a double.
    private const double TimeConstantsToSettle = 40;

    private readonly Lock _gate = new();
    private readonly BiasNetwork _bias = new(nominal, impairments);
    private readonly Dictionary<double, SurfaceResponse> _truths = [];
    private readonly Dictionary<(Pattern Pattern, double Hertz), Complex[]> _weights = [];
    private Pattern _current = Pattern.Uniform(nominal.ElementCount, 0);
    private Pattern _previous = Pattern.Uniform(nominal.ElementCount, 0);
    private long _latches;

    /// <summary>The nominal surface: as designed, and not as built.</summary>
    public Surface Nominal => nominal;

    /// <summary>The hidden truth at the surface's own frequency, for tests to judge by.</summary>
    public SurfaceResponse Truth => TruthAt(nominal.Frequency.Hertz);

    /// <summary>
    /// The gain and phase that drift has added. It follows the count of patterns rather than a clock, so that a seed
    /// gives one result on any computer.
    /// </summary>
    public Complex Drift
    {
        get
        {
            var gain = Math.Pow(10, impairments.DriftDb * _latches / (20 * DriftLatches));
            var radians = double.DegreesToRadians(impairments.DriftDegrees) * _latches / DriftLatches;
            return Complex.FromPolarCoordinates(gain, radians);
        }
    }

    /// <summary>Puts a controller's outputs on the elements that they are really wired to.</summary>
    public void Latch(Pattern outputs)
    {
        var pattern = impairments.Wiring is { } pins ? new Pattern([.. pins.Select(pin => outputs[pin])]) : outputs;
        lock (_gate)
        {
            // The same pattern again moves nothing, so a retry on the wire leaves no trace.
            if (!pattern.Equals(_current))
            {
                _latches++;
            }

            _previous = _current;
            _current = pattern;
            ForgetOldWeights();
        }
    }

    /// <summary>The settled output for one source.</summary>
    public Complex Output(Illumination source, double hertz) => source(TruthAt(hertz), Weights(_current, hertz));

    /// <summary>Each stream's settled output.</summary>
    public Complex[] Outputs(FlyingChannel channel) =>
        channel.Outputs(Truth, Weights(_current, nominal.Frequency.Hertz));

    /// <summary>What the output lacks of its settled value at the moment of the latch.</summary>
    public Complex Transient(Illumination source, double hertz) =>
        source(TruthAt(hertz), Weights(_previous, hertz)) - Output(source, hertz);

    /// <summary>The share of the transient that is left after t seconds: exp(-t / time constant).</summary>
    public double Unsettled(double sinceLatch)
    {
        var isSettling = sinceLatch < TimeConstantsToSettle * impairments.TimeConstant;
        return isSettling ? Math.Exp(-sinceLatch / impairments.TimeConstant) : 0;
    }

    /// <summary>The share of the elements' noise power that reaches the RF chain.</summary>
    public double NoiseGain(double hertz) => Weights(_current, hertz).Sum(weight => weight.Power());

    /// <summary>Keeps only those of the previous pattern, which the transient needs.</summary>
    private void ForgetOldWeights()
    {
        var isFull = _weights.Count > MaxCacheEntries;
        var stale = _weights.Keys.Where(key => isFull || !key.Pattern.Equals(_previous)).ToArray();
        foreach (var key in stale)
        {
            _weights.Remove(key);
        }
    }

    private Complex[] Weights(Pattern pattern, double hertz)
    {
        lock (_gate)
        {
            if (!_weights.TryGetValue((pattern, hertz), out var weights))
            {
                weights = _bias.Weights(TruthAt(hertz), pattern);
                _weights[(pattern, hertz)] = weights;
            }

            return weights;
        }
    }

    /// <summary>
    /// The same random numbers at every frequency give the same faults; only the phases along the guide and across the
    /// grid change.
    /// </summary>
    private SurfaceResponse TruthAt(double hertz)
    {
        lock (_gate)
        {
            if (_truths.Count > MaxCacheEntries)
            {
                _truths.Clear();
            }

            if (!_truths.TryGetValue(hertz, out var truth))
            {
                var surface = nominal.AtFrequency(Frequency.FromHertz(hertz));
                truth = SurfaceTruth.Draw(surface, impairments, SeededRandom.Create(seed, "surface", index));
                _truths[hertz] = truth;
            }

            return truth;
        }
    }
}
