using System.Collections.Concurrent;
using System.Numerics;
using Hil.Core.Input;
using Hil.Core.Kernels;
using MathNet.Numerics;

namespace Hil.Calibration.Gating;

/// <summary>
/// A time gate placed on one sweep. It is the same linear filter for every trace, and is safe across threads.
/// </summary>
public sealed class GateFilter
{
    // Nearer than this share of the span to an end, rejection just outside the gate can fall below 20 dB.
    private const double EndShare = 0.15;

    // Bounds the memory of cached weights at 32 MB.
    private const int MostCachedWeights = 4_000_000;

    private readonly EvenSweep _sweep;
    private readonly GateShape _shape;
    private readonly IReadOnlyList<string> _pathWarnings;
    private readonly Complex[] _toZeroDelay;
    private readonly Lazy<double[]> _centreGains;
    private readonly ConcurrentDictionary<double, double[]> _weights = new();
    private volatile bool _wasUsedNearEnd;

    internal GateFilter(EvenSweep sweep, GateShape shape, double centreSeconds, IReadOnlyList<string> pathWarnings)
    {
        _sweep = sweep;
        _shape = shape;
        _pathWarnings = pathWarnings;
        CentreSeconds = centreSeconds;
        _toZeroDelay = [.. Enumerable.Range(0, sweep.Points).Select(point => Advance(point))];
        _centreGains = new(() => shape.Filter(Generate.Repeat(sweep.Points, 1.0)));
    }

    /// <summary>
    /// The delay in the middle of the gate. One that was found is known only up to a multiple of one over the frequency
    /// step.
    /// </summary>
    public double CentreSeconds { get; }

    /// <summary>
    /// Reasons to doubt the gated values. Read it after applying the gate, since it covers the frequencies asked for so
    /// far.
    /// </summary>
    public IReadOnlyList<string> Warnings => _wasUsedNearEnd ? [.. _pathWarnings, EndWarning] : _pathWarnings;

    private double EndPoints => EndShare * (_sweep.Points - 1);

    private string EndWarning =>
        "The time gate is less exact near the ends of the sweep: "
        + $"trust its values from {EvenSweep.Gigahertz(_sweep.HertzAt(EndPoints))} "
        + $"to {EvenSweep.Gigahertz(_sweep.HertzAt(_sweep.Points - 1 - EndPoints))}, or sweep a wider span.";

    /// <summary>
    /// The gated value at any frequency within the sweep. Further traces at the same frequency cost one sum each.
    /// </summary>
    /// <exception cref="InputException">The frequency is outside the sweep, or the trace does not fit it.</exception>
    public Complex Apply(IReadOnlyList<Complex> trace, double hertz)
    {
        _sweep.RequireTrace(trace);
        var position = _sweep.PositionOf(hertz);
        var weights = WeightsAt(position);
        var sum = Complex.Zero;
        for (var point = 0; point < weights.Length; point++)
        {
            sum += weights[point] * trace[point] * _toZeroDelay[point];
        }

        return sum.TimesConjugate(Advance(position));
    }

    /// <summary>The gated value at every point of the sweep.</summary>
    /// <exception cref="InputException">The trace does not fit the sweep.</exception>
    public Complex[] Apply(IReadOnlyList<Complex> trace)
    {
        _sweep.RequireTrace(trace);
        _wasUsedNearEnd = true;
        var centred = trace.Zip(_toZeroDelay, Complex.Multiply).ToArray();
        var real = _shape.Filter(Array.ConvertAll(centred, value => value.Real));
        var imaginary = _shape.Filter(Array.ConvertAll(centred, value => value.Imaginary));
        var gains = _centreGains.Value;
        Complex Restore(Complex advance, int point) =>
            new Complex(real[point], imaginary[point]).TimesConjugate(advance) / gains[point];
        return [.. _toZeroDelay.Select(Restore)];
    }

    // Undoes the centre's delay: exp(+j 2 pi (f - start) centre).
    private Complex Advance(double position) =>
        ComplexMath.Phasor(Math.Tau * position * _sweep.StepHertz * CentreSeconds);

    private double[] WeightsAt(double position)
    {
        if (_weights.TryGetValue(position, out var weights))
        {
            return weights;
        }

        if (Math.Min(position, _sweep.Points - 1 - position) < EndPoints)
        {
            _wasUsedNearEnd = true;
        }

        weights = _shape.Weights(position);
        if (_weights.Count < MostCachedWeights / _sweep.Points)
        {
            _weights[position] = weights;
        }

        return weights;
    }
}
