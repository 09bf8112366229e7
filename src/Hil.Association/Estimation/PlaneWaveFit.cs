using System.Numerics;
using Hil.Core.Channels;
using Hil.Core.Kernels;
using Hil.Core.Responses;

namespace Hil.Association.Estimation;

/// <summary>
/// Fits reading[capture, stream] = phase[capture] x amplitude[stream] x model[capture, stream] for given directions.
/// </summary>
internal sealed class PlaneWaveFit
{
    /// <summary>
    /// No model is trusted beyond this, so that a reading in a predicted null cannot give a huge amplitude.
    /// </summary>
    private const double AssumedModelError = 0.01;
    private const int Alternations = 6;

    private readonly SurfaceResponse _response;
    private readonly IReadOnlyList<ChannelReading> _readings;
    private Arrival[] _directions = [];

    public PlaneWaveFit(SurfaceResponse response, IReadOnlyList<ChannelReading> readings, Coherence phase)
    {
        _response = response;
        _readings = readings;
        Coherence = phase;
        Weights = [.. readings.Select(reading => response.Weights(reading.Pattern))];
        var weightPowers = Array.ConvertAll(Weights, weights => weights.Sum(weight => weight.Power()));
        Aligned = [.. readings.Select(reading => reading.Channels.ToArray())];
        Amplitudes = new Complex[readings[0].Channels.Count];
        var typicalPower =
            Aligned.Sum(capture => capture.Average(y => y.Power())) / Math.Max(weightPowers.Sum(), 1e-200);
        InverseVariances =
        [
            .. readings.Select(
                (reading, c) =>
                    1
                    / (
                        reading.Variance
                        + (AssumedModelError * AssumedModelError * typicalPower * weightPowers[c])
                        + 1e-100
                    )
            ),
        ];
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

    public SteeringGrid? Grid { get; private set; }

    /// <summary>Takes new directions and fits the phases and amplitudes to them.</summary>
    public void FitTo(IEnumerable<Arrival> directions)
    {
        var first = Grid is null;
        _directions = [.. directions.Select(direction => direction with { Amplitude = 1 })];
        var grid = Grid = new SteeringGrid(_response, _directions);
        Model = Array.ConvertAll(Weights, weights => grid.Channels(weights));
        if (Coherence == Coherence.PowerOnly)
        {
            for (var c = 0; c < Model.Length; c++)
            {
                Aligned[c] = [.. Model[c].Select((m, s) => ComplexMath.Unit(m) * _readings[c].Channels[s].Magnitude)];
            }
        }

        // Until the captures are aligned they could cancel, so the first fit rests on the strongest alone.
        var strongest = Enumerable.Range(0, Model.Length).MaxBy(c => InverseVariances[c] * Model[c].Sum(m => m.Power()));
        FitAmplitudes(first && Coherence == Coherence.WithinCapture ? strongest..(strongest + 1) : ..);
        for (var i = 0; Coherence == Coherence.WithinCapture && i < Alternations; i++)
        {
            AlignCaptures();
            FitAmplitudes(..);
        }
    }

    /// <param name="unknownsPerStream">The real numbers fitted beside the amplitude.</param>
    public ArrivalFit Result(int unknownsPerStream)
    {
        var misfit = 0.0;
        var noise = 0.0;
        var scale = 0.0;
        var heard = 0.0;
        for (var c = 0; c < Model.Length; c++)
        {
            // Errors of elements that are on in every capture are partly taken up by the amplitudes, and leave less
            // misfit.
            var next = Weights[(c + 1) % Weights.Length];
            var exposed = Weights[c].Select((weight, n) => (weight - next[n]).Power()).Sum() / 2;
            for (var s = 0; s < Amplitudes.Length; s++)
            {
                misfit += InverseVariances[c] * (Aligned[c][s] - (Amplitudes[s] * Model[c][s])).Power();
                noise += InverseVariances[c] * _readings[c].Variance;
                heard += InverseVariances[c] * Aligned[c][s].Power();
                scale += InverseVariances[c] * (Amplitudes[s] * Grid!.Gains[s]).Power() * exposed;
            }
        }

        var parts = Coherence == Coherence.PowerOnly ? 1 : 2;
        var spare =
            (Amplitudes.Length * ((parts * (Model.Length - 1)) - unknownsPerStream))
            - (Coherence == Coherence.WithinCapture ? Model.Length - 1 : 0);
        var share = spare / (2.0 * Model.Length * Amplitudes.Length);
        var excess = spare > 0 ? Math.Max(0, (misfit / share) - noise) : 0;
        return new ArrivalFit(
            [.. _directions.Select((direction, s) => direction with { Amplitude = Amplitudes[s] })],
            spare > 0 && scale > 0 ? Math.Sqrt(excess / scale) : null
        )
        {
            Unexplained = spare > 0 && heard > 0 ? Math.Min(1, excess / heard) : null,
        };
    }

    private void FitAmplitudes(Range captures)
    {
        var (first, count) = captures.GetOffsetAndLength(Model.Length);
        var sums = new Complex[Amplitudes.Length];
        var strengths = new double[Amplitudes.Length];
        var heard = 0.0;
        for (var c = first; c < first + count; c++)
        {
            for (var s = 0; s < sums.Length; s++)
            {
                sums[s] += InverseVariances[c] * Aligned[c][s].TimesConjugate(Model[c][s]);
                strengths[s] += InverseVariances[c] * Model[c][s].Power();
                heard += InverseVariances[c] * Aligned[c][s].Power();
            }
        }

        // One over the streams' mean power: a stream that no capture hears above its error is not credited with more
        // than that.
        var floor = heard > 0 ? strengths.Sum() / heard : 0;
        for (var s = 0; s < sums.Length; s++)
        {
            Amplitudes[s] = Math.Max(strengths[s], floor) is > 0 and var strength ? sums[s] / strength : 0;
        }
    }

    private void AlignCaptures()
    {
        // Each stream votes by how well it fits, so that one with a wrong direction does not pull the rest.
        var votes = new double[Amplitudes.Length];
        for (var s = 0; s < votes.Length; s++)
        {
            var misfit = 0.0;
            var power = 0.0;
            for (var c = 0; c < Model.Length; c++)
            {
                misfit += InverseVariances[c] * (Aligned[c][s] - (Amplitudes[s] * Model[c][s])).Power();
                power += InverseVariances[c] * Aligned[c][s].Power();
            }

            votes[s] = 1 / (misfit + (1e-5 * power) + 1e-100);
        }

        for (var c = 0; c < Model.Length; c++)
        {
            var sum = Complex.Zero;
            for (var s = 0; s < votes.Length; s++)
            {
                sum += votes[s] * (Amplitudes[s] * Model[c][s]).TimesConjugate(Aligned[c][s]);
            }

            var turn = ComplexMath.Unit(sum);
            for (var s = 0; s < votes.Length; s++)
            {
                Aligned[c][s] *= turn;
            }
        }
    }
}
