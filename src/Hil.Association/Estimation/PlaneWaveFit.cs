using System.Numerics;
using Hil.Core.Channels;
using Hil.Core.Kernels;
using Hil.Core.Responses;

namespace Hil.Association.Estimation;

/// <summary>
/// Fits reading[capture, stream] = phase[capture] x amplitude[stream] x model[capture, stream] for given directions, by
/// weighted least squares that alternates between the amplitudes and the captures' phases.
/// </summary>
internal sealed class PlaneWaveFit
{
    /// <summary>
    /// The relative error that every model is taken to have, so that a reading in a predicted null cannot give a huge
    /// amplitude. Chosen by judgement, as are the next two.
    /// </summary>
    private const double AssumedModelError = 0.01;
    private const int Alternations = 6;

    /// <summary>
    /// No stream counts as fitting better than this share of its power when the captures are aligned.
    /// </summary>
    private const double MinResidualShare = 1e-5;

    private readonly SurfaceResponse _response;
    private readonly IReadOnlyList<ChannelReading> _readings;
    private Arrival[] _directions = [];

    public PlaneWaveFit(SurfaceResponse response, IReadOnlyList<ChannelReading> readings, Coherence coherence)
    {
        _response = response;
        _readings = readings;
        Coherence = coherence;
        Weights = [.. readings.Select(reading => response.Weights(reading.Pattern))];
        var weightPowers = Array.ConvertAll(Weights, weights => weights.Sum(weight => weight.Power()));
        Aligned = [.. readings.Select(reading => reading.Channels.ToArray())];
        Amplitudes = new Complex[readings[0].Channels.Count];
        var typicalPower =
            Aligned.Sum(capture => capture.Average(y => y.Power())) / Math.Max(weightPowers.Sum(), 1e-200);
        double ErrorVariance(ChannelReading reading, int c) =>
            reading.Variance + (AssumedModelError * AssumedModelError * typicalPower * weightPowers[c]) + 1e-100;
        InverseVariances = [.. readings.Select((reading, c) => 1 / ErrorVariance(reading, c))];
    }

    public Coherence Coherence { get; }

    /// <summary>The element weights of each capture.</summary>
    public Complex[][] Weights { get; }

    /// <summary>The inverse of each capture's error variance.</summary>
    public double[] InverseVariances { get; }

    /// <summary>The readings, turned to the model's phase as far as theirs is unknown.</summary>
    public Complex[][] Aligned { get; }

    /// <summary>The readings that waves of unit amplitude would give.</summary>
    public Complex[][] Model { get; private set; } = [];

    public Complex[] Amplitudes { get; }

    public IReadOnlyList<Arrival> Directions => _directions;

    public SteeringMatrix? Steering { get; private set; }

    /// <summary>Takes new directions and fits the phases and amplitudes to them.</summary>
    public void FitTo(IEnumerable<Arrival> directions)
    {
        var isFirstFit = Steering is null;
        _directions = [.. directions.Select(direction => direction with { Amplitude = 1 })];
        var steering = new SteeringMatrix(_response, _directions);
        Steering = steering;
        Model = Array.ConvertAll(Weights, weights => steering.Channels(weights));
        if (Coherence == Coherence.PowerOnly)
        {
            for (var c = 0; c < Model.Length; c++)
            {
                Aligned[c] = [.. Model[c].Select((m, s) => ComplexMath.Unit(m) * _readings[c].Channels[s].Magnitude)];
            }
        }

        if (Coherence != Coherence.WithinCapture)
        {
            FitAmplitudes(..);
            return;
        }

        // Until the captures are aligned they could cancel, so the first fit rests on the strongest alone.
        var strongest = Enumerable
            .Range(0, Model.Length)
            .MaxBy(c => InverseVariances[c] * Model[c].Sum(m => m.Power()));
        FitAmplitudes(isFirstFit ? strongest..(strongest + 1) : ..);
        for (var i = 0; i < Alternations; i++)
        {
            AlignCaptures();
            FitAmplitudes(..);
        }
    }

    /// <summary>
    /// The fitted waves, and the residual beyond the noise, corrected for the degrees of freedom that the fit used up.
    /// </summary>
    /// <param name="unknownsPerStream">The real numbers fitted beside the amplitude.</param>
    public ArrivalFit Result(int unknownsPerStream)
    {
        var residualPower = 0.0;
        var noise = 0.0;
        var errorSensitivity = 0.0;
        var readingPower = 0.0;
        for (var c = 0; c < Model.Length; c++)
        {
            // Errors of elements that are on in every capture are partly taken up by the amplitudes, and leave less
            // misfit.
            var next = Weights[(c + 1) % Weights.Length];
            var changedWeightPower = Weights[c].Select((weight, n) => (weight - next[n]).Power()).Sum() / 2;
            for (var s = 0; s < Amplitudes.Length; s++)
            {
                residualPower += InverseVariances[c] * (Aligned[c][s] - (Amplitudes[s] * Model[c][s])).Power();
                noise += InverseVariances[c] * _readings[c].Variance;
                readingPower += InverseVariances[c] * Aligned[c][s].Power();
                errorSensitivity +=
                    InverseVariances[c] * (Amplitudes[s] * Steering!.Gains[s]).Power() * changedWeightPower;
            }
        }

        var numbersPerReading = Coherence == Coherence.PowerOnly ? 1 : 2;
        var unknownPhases = Coherence == Coherence.WithinCapture ? Model.Length - 1 : 0;
        var freePerStream = (numbersPerReading * (Model.Length - 1)) - unknownsPerStream;
        var degreesOfFreedom = (Amplitudes.Length * freePerStream) - unknownPhases;
        var residualShare = degreesOfFreedom / (2.0 * Model.Length * Amplitudes.Length);
        var excess = degreesOfFreedom > 0 ? Math.Max(0, (residualPower / residualShare) - noise) : 0;
        return new ArrivalFit(
            [.. _directions.Select((direction, s) => direction with { Amplitude = Amplitudes[s] })],
            degreesOfFreedom > 0 && errorSensitivity > 0 ? Math.Sqrt(excess / errorSensitivity) : null
        )
        {
            Unexplained = degreesOfFreedom > 0 && readingPower > 0 ? Math.Min(1, excess / readingPower) : null,
        };
    }

    private void FitAmplitudes(Range captures)
    {
        var (first, count) = captures.GetOffsetAndLength(Model.Length);
        var sums = new Complex[Amplitudes.Length];
        var modelPowers = new double[Amplitudes.Length];
        var readingPower = 0.0;
        for (var c = first; c < first + count; c++)
        {
            for (var s = 0; s < sums.Length; s++)
            {
                sums[s] += InverseVariances[c] * Aligned[c][s].TimesConjugate(Model[c][s]);
                modelPowers[s] += InverseVariances[c] * Model[c][s].Power();
                readingPower += InverseVariances[c] * Aligned[c][s].Power();
            }
        }

        // One over the streams' mean power: a stream that no capture hears above its error is not credited with more
        // than that.
        var floor = readingPower > 0 ? modelPowers.Sum() / readingPower : 0;
        for (var s = 0; s < sums.Length; s++)
        {
            var modelPower = Math.Max(modelPowers[s], floor);
            Amplitudes[s] = modelPower > 0 ? sums[s] / modelPower : 0;
        }
    }

    private void AlignCaptures()
    {
        // Each stream is weighted by how well it fits, so that one with a wrong direction does not pull the rest.
        var streamWeights = new double[Amplitudes.Length];
        for (var s = 0; s < streamWeights.Length; s++)
        {
            var residualPower = 0.0;
            var power = 0.0;
            for (var c = 0; c < Model.Length; c++)
            {
                residualPower += InverseVariances[c] * (Aligned[c][s] - (Amplitudes[s] * Model[c][s])).Power();
                power += InverseVariances[c] * Aligned[c][s].Power();
            }

            streamWeights[s] = 1 / (residualPower + (MinResidualShare * power) + 1e-100);
        }

        for (var c = 0; c < Model.Length; c++)
        {
            var sum = Complex.Zero;
            for (var s = 0; s < streamWeights.Length; s++)
            {
                sum += streamWeights[s] * (Amplitudes[s] * Model[c][s]).TimesConjugate(Aligned[c][s]);
            }

            var rotation = ComplexMath.Unit(sum);
            for (var s = 0; s < streamWeights.Length; s++)
            {
                Aligned[c][s] *= rotation;
            }
        }
    }
}
