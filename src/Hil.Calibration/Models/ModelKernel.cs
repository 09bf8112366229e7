using System.Numerics;
using System.Runtime.CompilerServices;
using Hil.Core.Responses;

namespace Hil.Calibration.Models;

/// <summary>
/// Evaluates a model and its derivatives: z = phasor (leakage + gain cos^q(theta) g^T x), where the elements pass
/// x = A (I + K) h under fixed coupling and x = (I - A K)^-1 A h under pattern-dependent coupling. Thread-safe.
/// </summary>
internal sealed class ModelKernel
{
    // A trial step may reach a resonance. It is then rejected for its error, so the solve need not finish.
    private const int MaxSolverSteps = 80;

    private readonly ModelLayout _layout;
    private readonly Complex[] _values;
    private readonly Complex[] _feeder;
    private readonly Complex[] _curve;
    private readonly Complex[][] _incident;
    private readonly MutualCoupling? _loaded;
    private readonly double _tolerance;
    private readonly Workload _work;

    /// <param name="tolerance">The relative error allowed in a reading.</param>
    public ModelKernel(SurfaceModel model, double tolerance, Workload work)
    {
        _work = work;
        (_layout, _values, _feeder, _curve, _tolerance) = (model.Layout, model.Values, model.Feeder.ToArray(), model.CurveTable(), tolerance);
        var coupling = _layout.CouplingBasis?.ToCoupling(_values.AsSpan(_layout.Coupling));
        _loaded = model.Form.IsLoaded && coupling!.Terms.Count > 0 ? coupling : null;
        _incident =
            coupling?.Kind == CouplingKind.Fixed ? Array.ConvertAll(model.Data.Steering, h => Sum(coupling.Multiply(h), h)) : model.Data.Steering;
    }

    /// <summary>The reading, and the power that the elements pass for unit noise at each.</summary>
    public (Complex Reading, double Passed) Predict(Sample sample)
    {
        var weights = Weights(Responses(sample));
        var (phasor, leakage, gain) = Path(sample);
        return (phasor * (leakage + (gain * ComplexSpans.Dot(weights, _incident[sample.Direction]))), ComplexSpans.Inner(weights, weights).Real);
    }

    /// <summary>What each element's output is worth at the port, and what excites it, other elements' echoes included.</summary>
    public (Complex[] Worth, Complex[] Excitation) Fields(Sample sample)
    {
        var responses = Responses(sample);
        var (phasor, _, gain) = Path(sample);
        var excitation = new Complex[responses.Length];
        ComplexSpans.AddScaled(excitation, phasor * gain, Excitation(sample, responses));
        return (Worth(Weights(responses)), excitation);
    }

    /// <summary>Fills in the derivative of the reading in each unknown, and returns the reading.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Complex Differentiate(Sample sample, Span<Complex> row)
    {
        var responses = Responses(sample);
        var (weights, excitation) = (Weights(responses), Excitation(sample, responses));
        var (worth, passed) = (Worth(weights), ComplexSpans.Multiply(responses, excitation));
        var (phasor, leakage, gain) = Path(sample);
        var factor = phasor * gain;
        var surface = factor * ComplexSpans.Dot(weights, _incident[sample.Direction]);
        var reading = (phasor * leakage) + surface;

        row.Clear();
        row[ModelLayout.Leakage] = phasor;
        row[_layout.Exponent] = surface * _layout.Data.LogCosines[sample.Direction];
        ComplexSpans.AddScaled(row[_layout.Feeder], factor, passed);
        _layout.CouplingBasis?.Differentiate(
            weights,
            _layout.Form.IsLoaded ? passed : _layout.Data.Steering[sample.Direction],
            factor,
            row[_layout.Coupling]
        );
        Set(row[_layout.LogGains], sample.Direction, surface);
        Set(row[_layout.Leakages], sample.Direction, phasor);
        Set(row[_layout.LogPhasors], sample.Group - 1, reading);
        var drift = row[_layout.Drift];
        for (var stretch = 0; stretch < drift.Length; stretch++)
        {
            drift[stretch] = reading * Elapsed(sample, stretch, drift.Length);
        }

        var curve = row[_layout.Curve];
        for (var n = 0; n < responses.Length; n++)
        {
            var level = _layout.Held[n] ?? sample.Pattern[n];
            if (level != ModelForm.Dead)
            {
                var inResponse = factor * worth[n] * excitation[n];
                _layout.CurveBasis.Spread(level, inResponse, curve);
                for (var mode = 0; mode < _layout.Modes.Length && _layout.Held[n] is null; mode++)
                {
                    row[_layout.Modes[mode].Start.Value + n] = inResponse * _layout.ModeShapes[mode][level];
                }
            }
        }

        return reading;
    }

    private static void Set(Span<Complex> part, int index, Complex value)
    {
        if (index >= 0 && index < part.Length)
        {
            part[index] = value;
        }
    }

    private static Complex[] Sum(Complex[] into, Complex[] more)
    {
        ComplexSpans.AddScaled(into, 1, more);
        return into;
    }

    private static double Elapsed(Sample sample, int stretch, int stretches) => Math.Clamp((sample.Time * stretches) - stretch, 0, 1);

    private Complex Drift(Sample sample)
    {
        var changes = _values.AsSpan(_layout.Drift);
        var sum = Complex.Zero;
        for (var stretch = 0; stretch < changes.Length; stretch++)
        {
            sum += changes[stretch] * Elapsed(sample, stretch, changes.Length);
        }

        return sum;
    }

    private Complex Get(Range part, int index) => index >= 0 && index < _values.AsSpan(part).Length ? _values.AsSpan(part)[index] : 0;

    private (Complex Phasor, Complex Leakage, Complex Gain) Path(Sample sample) =>
        (
            Complex.Exp(Get(_layout.LogPhasors, sample.Group - 1) + Drift(sample)),
            _values[ModelLayout.Leakage] + Get(_layout.Leakages, sample.Direction),
            Complex.Exp(Get(_layout.LogGains, sample.Direction) + (_values[_layout.Exponent] * _layout.Data.LogCosines[sample.Direction]))
        );

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Complex[] Responses(Sample sample)
    {
        var responses = new Complex[_feeder.Length];
        for (var n = 0; n < responses.Length; n++)
        {
            var level = _layout.Held[n] ?? sample.Pattern[n];
            responses[n] = level == ModelForm.Dead ? 0 : _curve[level];
            for (var mode = 0; mode < _layout.Modes.Length && _layout.Held[n] is null; mode++)
            {
                responses[n] += _values[_layout.Modes[mode].Start.Value + n] * _layout.ModeShapes[mode][level];
            }
        }

        return responses;
    }

    // v = A g + A K^T v.
    private Complex[] Weights(Complex[] responses) =>
        _loaded is null
            ? ComplexSpans.Multiply(responses, _feeder)
            : Solve(v => ComplexSpans.Multiply(responses, _loaded.MultiplyTransposed(v)), ComplexSpans.Multiply(responses, _feeder), _tolerance);

    private Complex[] Worth(Complex[] weights) => _loaded is null ? _feeder : Sum(_loaded.MultiplyTransposed(weights), _feeder);

    // e = h + K A e. Only derivatives use it, so it may be rougher.
    private Complex[] Excitation(Sample sample, Complex[] responses) =>
        _loaded is null
            ? _incident[sample.Direction]
            : Solve(e => _loaded.Multiply(ComplexSpans.Multiply(responses, e)), _incident[sample.Direction], Math.Min(1e-3, 30 * _tolerance));

    private Complex[] Solve(Func<Complex[], Complex[]> echo, Complex[] source, double tolerance)
    {
        var steps = 0;
        Complex[] Counted(Complex[] x)
        {
            steps++;
            return echo(x);
        }

        _ = Gmres.TrySolve(Counted, source, tolerance, MaxSolverSteps, out var solution);
        _work.Add(steps * (_layout.CouplingBasis!.ConvolutionWork + (25.0 * steps * source.Length)));
        return solution;
    }
}
