using System.Numerics;
using System.Runtime.CompilerServices;
using Hil.Calibration.Models.Couplings;
using Hil.Core.LinearAlgebra;
using Hil.Core.Responses;

namespace Hil.Calibration.Models;

/// <summary>
/// Evaluates a model and its derivatives. A reading is z = phasor (leakage + gain g^T x), where g is the feeder and x
/// is what the elements pass. With their responses on the diagonal of A, the incident wave h and the coupling K, x = A
/// (I + K) h under fixed coupling and x = (I - A K)^-1 A h under pattern-dependent coupling. Thread-safe.
/// </summary>
internal sealed class ModelEvaluator
{
    private readonly ModelLayout _layout;
    private readonly Complex[] _values;
    private readonly Complex[] _feeder;
    private readonly ElementResponses _responses;
    private readonly IncidentWaves _waves;
    private readonly Complex[][] _incident;
    private readonly MutualCoupling? _fixedCoupling;
    private readonly PairCoupling? _scaledCoupling;
    private readonly LoadedNetwork? _network;
    private readonly ReceiverModel? _receiver;

    /// <param name="tolerance">The relative error allowed in a reading.</param>
    /// <param name="farField">
    /// Gives what a calibration predicts: the far field, without the faults of table and receiver.
    /// </param>
    public ModelEvaluator(SurfaceModel model, double tolerance, WorkCounter work, bool farField = false)
    {
        _layout = model.Layout;
        _values = model.Values;
        _feeder = model.Feeder.ToArray();
        _responses = new ElementResponses(model);
        _waves = new IncidentWaves(model, farField);
        _receiver = ReceiverModel.Of(model, floorOnly: farField);
        var coupling = _layout.CouplingBasis?.ToCoupling(_values.AsSpan(_layout.Coupling));
        _scaledCoupling = _layout.CouplingBasis?.ScaledPart(_values.AsSpan(_layout.Coupling));
        _fixedCoupling = coupling?.Kind == CouplingKind.Fixed ? coupling : null;
        if (model.Form.IsLoaded && !coupling!.IsZero)
        {
            _network = new LoadedNetwork(coupling, _feeder, _layout.CouplingBasis!.ProductWork, tolerance, work);
        }

        _incident = _waves.AtElements;
        if (_fixedCoupling is not null)
        {
            _incident = Array.ConvertAll(_incident, wave => AddInto(_fixedCoupling.Multiply(wave), wave));
        }
    }

    /// <summary>
    /// The reading, the power that the elements pass for unit noise at each, and under loaded coupling the solved
    /// waves.
    /// </summary>
    public (Complex Reading, double ElementNoiseGain, NetworkWaves? Solved) Predict(FitSample sample)
    {
        var buffers = ElementBuffers.OfThisThread(_feeder.Length);
        _responses.Fill(sample, buffers.Responses);
        var solved = _network?.Solve(buffers.Responses, _incident[sample.Direction]);
        var weights = solved?.Weights ?? UncoupledWeights(buffers);
        var (phasor, leakage, gain) = PathTerms(sample);
        var output = phasor * (leakage + (gain * ComplexSpans.Dot(weights, _incident[sample.Direction])));
        return (_receiver?.Read(output, sample) ?? output, ComplexSpans.Inner(weights, weights).Real, solved);
    }

    /// <summary>The waves at the elements for one reading, other elements' echoes included.</summary>
    /// <param name="solved">From <see cref="Predict"/>, if it was kept.</param>
    /// <param name="buffers">The result's storage.</param>
    public ElementWaves Fields(FitSample sample, NetworkWaves? solved, ElementBuffers buffers)
    {
        var waves = Waves(sample, solved, buffers);
        var (phasor, _, gain) = PathTerms(sample);
        waves.Excitation.CopyTo(buffers.Products, 0);
        ComplexSpans.Scale(buffers.Products, phasor * gain);
        return waves with { Excitation = buffers.Products };
    }

    /// <summary>Fills in the derivative of the reading in each unknown, and returns the reading.</summary>
    /// <param name="solved">From <see cref="Predict"/>, if it was kept.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Complex Differentiate(FitSample sample, Span<Complex> row, NetworkWaves? solved = null)
    {
        var buffers = ElementBuffers.OfThisThread(_feeder.Length);
        var waves = Waves(sample, solved, buffers);
        var weights = waves.Weights;
        var passed = buffers.Products;
        ComplexSpans.Multiply(waves.Responses, waves.Excitation, passed);
        var (phasor, leakage, gain) = PathTerms(sample);
        var factor = phasor * gain;
        var surfaceOutput = factor * ComplexSpans.Dot(weights, _incident[sample.Direction]);
        var output = (phasor * leakage) + surfaceOutput;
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
        if (_waves.AreNominal)
        {
            row[_layout.Exponent] = surfaceOutput * _layout.Data.LogCosines[sample.Direction];
        }
        else
        {
            var incidentDerivatives = _fixedCoupling is null
                ? weights
                : AddInto(_fixedCoupling.MultiplyTransposed(weights), weights);
            var leakageFactor = phasor * _values[ModelLayout.Leakage];
            _waves.Differentiate(sample.Direction, incidentDerivatives, factor, leakageFactor, row);
        }

        row[_layout.Crosstalk].Fill(phasor);
        SetIfPresent(row[_layout.LogGains], sample.Direction, surfaceOutput);
        SetIfPresent(row[_layout.Leakages], sample.Direction, phasor);
        SetIfPresent(row[_layout.LogPhasors], sample.Group - 1, output);
        var drift = row[_layout.Drift];
        for (var interval = 0; interval < drift.Length; interval++)
        {
            drift[interval] = output * ElapsedShare(sample, interval, drift.Length);
        }

        var responseDerivatives = buffers.Products;
        ComplexSpans.Multiply(waves.PortGains, waves.Excitation, responseDerivatives);
        ComplexSpans.Scale(responseDerivatives, factor);
        _responses.Differentiate(sample, waves.Responses, responseDerivatives, row);
        _receiver?.Differentiate(output, sample, row);
        return _receiver?.Read(output, sample) ?? output;
    }

    private static void SetIfPresent(Span<Complex> part, int index, Complex value)
    {
        if (index >= 0 && index < part.Length)
        {
            part[index] = value;
        }
    }

    private static Complex[] AddInto(Complex[] into, Complex[] more)
    {
        ComplexSpans.AddScaled(into, 1, more);
        return into;
    }

    // The run is cut into equal intervals, and the drift is linear within each. This is how much of one has passed.
    private static double ElapsedShare(FitSample sample, int interval, int intervals) =>
        Math.Clamp((sample.Time * intervals) - interval, 0, 1);

    private Complex Drift(FitSample sample)
    {
        var changes = _values.AsSpan(_layout.Drift);
        var sum = Complex.Zero;
        for (var interval = 0; interval < changes.Length; interval++)
        {
            sum += changes[interval] * ElapsedShare(sample, interval, changes.Length);
        }

        return sum;
    }

    private Complex ValueOrZero(Range part, int index) =>
        index >= 0 && index < _values.AsSpan(part).Length ? _values.AsSpan(part)[index] : 0;

    // What lies outside the elements: the phase group's phasor with the drift, all leakage, and the direction's gain.
    private (Complex Phasor, Complex Leakage, Complex Gain) PathTerms(FitSample sample)
    {
        var direction = sample.Direction;
        var phasor = Complex.Exp(ValueOrZero(_layout.LogPhasors, sample.Group - 1) + Drift(sample));
        var leakage =
            (_values[ModelLayout.Leakage] * _waves.AtCentre(direction))
            + ValueOrZero(_layout.Crosstalk, 0)
            + ValueOrZero(_layout.Leakages, direction);
        return (phasor, leakage, Complex.Exp(ValueOrZero(_layout.LogGains, direction)) * _waves.Gains[direction]);
    }

    private Complex[] UncoupledWeights(ElementBuffers buffers)
    {
        ComplexSpans.Multiply(buffers.Responses, _feeder, buffers.Weights);
        return buffers.Weights;
    }

    private ElementWaves Waves(FitSample sample, NetworkWaves? solved, ElementBuffers buffers)
    {
        var responses = buffers.Responses;
        _responses.Fill(sample, responses);
        var incident = _incident[sample.Direction];
        if (_network is null)
        {
            return new ElementWaves(responses, UncoupledWeights(buffers), _feeder, incident);
        }

        return _network.Complete(solved ?? _network.Solve(responses, incident), responses, incident);
    }
}
