using System.Numerics;
using System.Runtime.CompilerServices;
using Hil.Calibration.Models.Couplings;
using Hil.Core.LinearAlgebra;
using Hil.Core.Responses;

namespace Hil.Calibration.Models;

/// <summary>
/// Evaluates a model and its derivatives: z = phasor (leakage + gain g^T x), where the elements pass x = A (I + K) h
/// under fixed coupling and x = (I - A K)^-1 A h under pattern-dependent coupling. Thread-safe.
/// </summary>
internal sealed class ModelKernel
{
    private readonly ModelLayout _layout;
    private readonly Complex[] _values;
    private readonly Complex[] _feeder;
    private readonly Complex[] _curve;
    private readonly Complex[][] _modeWeights;
    private readonly IncidentWaves _waves;
    private readonly Complex[][] _incident;
    private readonly MutualCoupling? _fixed;
    private readonly PairCoupling? _scaledCoupling;
    private readonly LoadedNetwork? _network;
    private readonly ReceiverModel? _receiver;
    private readonly Range _sag;

    /// <param name="tolerance">The relative error allowed in a reading.</param>
    /// <param name="farField">
    /// Gives what a calibration predicts: the far field, without the faults of table and receiver.
    /// </param>
    public ModelKernel(SurfaceModel model, double tolerance, Workload work, bool farField = false)
    {
        _layout = model.Layout;
        _values = model.Values;
        _feeder = model.Feeder.ToArray();
        _curve = model.CurveTable();
        _modeWeights = [.. _layout.Modes.Select(model.ModeWeights)];
        _sag = _layout.Bench(BenchTerm.SupplySag);
        _waves = new IncidentWaves(model, farField);
        _receiver = ReceiverModel.Of(model, floorOnly: farField);
        var coupling = _layout.CouplingBasis?.ToCoupling(_values.AsSpan(_layout.Coupling));
        _scaledCoupling = _layout.CouplingBasis?.ScaledPart(_values.AsSpan(_layout.Coupling));
        _fixed = coupling?.Kind == CouplingKind.Fixed ? coupling : null;
        _network =
            model.Form.IsLoaded && !coupling!.IsZero
                ? new LoadedNetwork(coupling, _feeder, _layout.CouplingBasis!.ProductWork, tolerance, work)
                : null;
        _incident = _fixed is null
            ? _waves.AtElements
            : Array.ConvertAll(_waves.AtElements, h => Sum(_fixed.Multiply(h), h));
    }

    /// <summary>
    /// The reading, the power that the elements pass for unit noise at each, and under loaded coupling the solved
    /// waves.
    /// </summary>
    public (Complex Reading, double Passed, NetworkWaves? Solved) Predict(Sample sample)
    {
        var responses = Responses(sample);
        var solved = _network?.Solve(responses, _incident[sample.Direction]);
        var weights = solved?.Weights ?? ComplexSpans.Multiply(responses, _feeder);
        var (phasor, leakage, gain) = Path(sample);
        var output = phasor * (leakage + (gain * ComplexSpans.Dot(weights, _incident[sample.Direction])));
        return (_receiver?.Read(output, sample) ?? output, ComplexSpans.Inner(weights, weights).Real, solved);
    }

    /// <summary>The waves at the elements for one reading, other elements' echoes included.</summary>
    /// <param name="solved">From <see cref="Predict"/>, if it was kept.</param>
    public ElementWaves Fields(Sample sample, NetworkWaves? solved)
    {
        var waves = Waves(sample, solved);
        var (phasor, _, gain) = Path(sample);
        var excitation = new Complex[_feeder.Length];
        ComplexSpans.AddScaled(excitation, phasor * gain, waves.Excitation);
        return waves with { Excitation = excitation };
    }

    /// <summary>Fills in the derivative of the reading in each unknown, and returns the reading.</summary>
    /// <param name="solved">From <see cref="Predict"/>, if it was kept.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Complex Differentiate(Sample sample, Span<Complex> row, NetworkWaves? solved = null)
    {
        var waves = Waves(sample, solved);
        var weights = waves.Weights;
        var passed = ComplexSpans.Multiply(waves.Responses, waves.Excitation);
        var (phasor, leakage, gain) = Path(sample);
        var factor = phasor * gain;
        var surface = factor * ComplexSpans.Dot(weights, _incident[sample.Direction]);
        var output = (phasor * leakage) + surface;
        row.Clear();
        row[ModelLayout.Leakage] = phasor * _waves.AtCentre(sample.Direction);
        ComplexSpans.AddScaled(row[_layout.Feeder], factor, passed);
        var coupled = _layout.Form.IsLoaded ? passed : _waves.AtElements[sample.Direction];
        _layout.CouplingBasis?.Differentiate(
            weights,
            coupled,
            factor,
            _values.AsSpan(_layout.Coupling),
            _scaledCoupling,
            row[_layout.Coupling]
        );
        if (_waves.ArePlain)
        {
            row[_layout.Exponent] = surface * _layout.Data.LogCosines[sample.Direction];
        }
        else
        {
            var ofIncident = _fixed is null ? weights : Sum(_fixed.MultiplyTransposed(weights), weights);
            _waves.Differentiate(sample.Direction, ofIncident, factor, phasor * _values[ModelLayout.Leakage], row);
        }

        row[_layout.Crosstalk].Fill(phasor);
        Set(row[_layout.LogGains], sample.Direction, surface);
        Set(row[_layout.Leakages], sample.Direction, phasor);
        Set(row[_layout.LogPhasors], sample.Group - 1, output);
        var drift = row[_layout.Drift];
        for (var stretch = 0; stretch < drift.Length; stretch++)
        {
            drift[stretch] = output * Elapsed(sample, stretch, drift.Length);
        }

        DifferentiateResponses(sample, factor, waves, row);
        _receiver?.Differentiate(output, sample, row);
        return _receiver?.Read(output, sample) ?? output;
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

    private static double Elapsed(Sample sample, int stretch, int stretches) =>
        Math.Clamp((sample.Time * stretches) - stretch, 0, 1);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void DifferentiateResponses(Sample sample, Complex factor, ElementWaves waves, Span<Complex> row)
    {
        var curve = row[_layout.Curve];
        var sagged = factor * Sag(sample);
        var inResponses = ComplexSpans.Multiply(waves.Worth, waves.Excitation);
        for (var n = 0; n < inResponses.Length; n++)
        {
            var level = _layout.Held[n] ?? sample.Pattern[n];
            if (level == ModelForm.Dead)
            {
                continue;
            }

            var inResponse = sagged * inResponses[n];
            _layout.CurveBasis.Spread(level, inResponse, curve);
            for (var mode = 0; mode < _layout.Modes.Length && _layout.Held[n] is null; mode++)
            {
                row[_layout.Modes[mode].Start.Value + n] = inResponse * _layout.ModeShapes[mode][level];
            }
        }

        foreach (var mode in _layout.Modes)
        {
            _layout.Centre(row[mode]);
        }

        var sag = row[_sag];
        for (var k = 0; k < sag.Length; k++)
        {
            sag[k] =
                factor
                * ComplexSpans.Dot(inResponses, waves.Responses)
                * Math.Pow(BenchEffects.SagVariable(sample.Fill), k + 1);
        }
    }

    private Complex Sag(Sample sample) => BenchEffects.Sag(_values.AsSpan(_sag), sample.Fill);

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

    private Complex Get(Range part, int index) =>
        index >= 0 && index < _values.AsSpan(part).Length ? _values.AsSpan(part)[index] : 0;

    private (Complex Phasor, Complex Leakage, Complex Gain) Path(Sample sample)
    {
        var direction = sample.Direction;
        var phasor = Complex.Exp(Get(_layout.LogPhasors, sample.Group - 1) + Drift(sample));
        var leakage =
            (_values[ModelLayout.Leakage] * _waves.AtCentre(direction))
            + Get(_layout.Crosstalk, 0)
            + Get(_layout.Leakages, direction);
        return (phasor, leakage, Complex.Exp(Get(_layout.LogGains, direction)) * _waves.Gains[direction]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Complex[] Responses(Sample sample)
    {
        var responses = new Complex[_feeder.Length];
        var sag = Sag(sample);
        for (var n = 0; n < responses.Length; n++)
        {
            var level = _layout.Held[n] ?? sample.Pattern[n];
            var response = level == ModelForm.Dead ? 0 : _curve[level];
            for (var mode = 0; mode < _layout.Modes.Length && _layout.Held[n] is null; mode++)
            {
                response += _modeWeights[mode][n] * _layout.ModeShapes[mode][level];
            }

            responses[n] = sag * response;
        }

        return responses;
    }

    private ElementWaves Waves(Sample sample, NetworkWaves? solved)
    {
        var responses = Responses(sample);
        var incident = _incident[sample.Direction];
        return _network?.Complete(solved ?? _network.Solve(responses, incident), responses, incident)
            ?? new ElementWaves(responses, ComplexSpans.Multiply(responses, _feeder), _feeder, incident);
    }
}
