using System.Numerics;
using Hil.Association.Estimation;
using Hil.Association.Waves;
using Hil.Core.Channels;
using Hil.Core.Kernels;
using Hil.Core.LinearAlgebra;
using Hil.Core.Responses;
using Hil.Core.Surfaces;

namespace Hil.Association.Learning;

/// <summary>
/// Learns every stream's field h from readings y = w^T h + offset under known weights w, as the mean of a Gaussian
/// prior. The prior has waves from the planned directions, waves from everywhere, and an independent part at each
/// element for what the surface's model lacks. The sizes of that part and of the noise are those that best predict
/// each capture from the others.
/// </summary>
internal sealed class FieldEstimator
{
    /// <summary>The share of the prior's waves that come from the planned directions.</summary>
    private const double PlannedShare = 0.8;

    /// <summary>The search moves the two variances by this factor, at most so many times each.</summary>
    private const double SearchFactor = 10;
    private const int SearchSteps = 3;

    private readonly Coherence _coherence;
    private readonly Complex[][] _weights;
    private readonly double _weightPower;
    private readonly double _leakagePower;

    /// <summary>By stream and then capture.</summary>
    private readonly Complex[][] _readings;

    /// <summary>By capture: the prior covariance of the waves at the elements, times conj(w).</summary>
    private readonly Complex[][] _waveGains;

    private readonly Complex[][] _waveCovariance;
    private readonly Complex[][] _elementCovariance;
    private readonly Complex[][] _overlaps;

    private FieldEstimator(
        SurfaceResponse response,
        IReadOnlyList<ChannelReading> readings,
        Coherence coherence,
        IReadOnlyList<Arrival> planned
    )
    {
        _coherence = coherence;
        _weights = [.. readings.Select(reading => response.Weights(reading.Pattern))];
        _weightPower = _weights.Average(weights => ComplexSpans.Inner(weights, weights).Real);
        _leakagePower = response.Leakage.Power();
        _readings = [.. planned.Select((_, s) => readings.Select(reading => reading.Channels[s]).ToArray())];
        _waveGains = WaveGains(response.Surface, planned);
        _waveCovariance = LowerTriangle((c, d) => ComplexSpans.Dot(_weights[c], _waveGains[d]));
        _elementCovariance = LowerTriangle((c, d) => ComplexSpans.Inner(_weights[d], _weights[c]));
        _overlaps = coherence == Coherence.WithinCapture ? Overlaps() : [];
    }

    /// <param name="modelError">
    /// The rms relative error of the response's coefficients; null where nobody knows it.
    /// </param>
    public static FieldFit Fit(
        SurfaceResponse response,
        double? modelError,
        IReadOnlyList<ChannelReading> readings,
        Coherence coherence,
        IReadOnlyList<Arrival> planned,
        CancellationToken cancellationToken
    )
    {
        var estimator = new FieldEstimator(response, readings, coherence, planned);
        var elementVariance = Math.Max(Math.Pow(modelError ?? 0.5, 2), 1e-5);
        var power = readings.Average(reading => reading.Channels.Average(channel => channel.Power()));
        var noiseShare = Math.Max(readings.Average(reading => reading.Variance) / (power + 1e-200), 1e-6);

        var best = estimator.Solve(elementVariance, noiseShare);
        foreach (var (byElements, byNoise) in new[] { (1, SearchFactor), (SearchFactor, 1), (1 / SearchFactor, 1.0) })
        {
            for (var step = 0; step < SearchSteps; step++)
            {
                cancellationToken.ThrowIfCancellationRequested();
                var trial = estimator.Solve(best.ElementVariance * byElements, best.NoiseShare * byNoise);
                if (!(trial.HeldOutPower < 0.95 * best.HeldOutPower))
                {
                    break;
                }

                best = trial;
            }
        }

        return estimator.Result(best, response);
    }

    private Complex[][] WaveGains(Surface surface, IReadOnlyList<Arrival> planned)
    {
        var everywhere = UnitWaves.OverHalfSpace(surface);
        var powers = Array.ConvertAll(_readings, stream => ComplexSpans.Inner(stream, stream).Real);
        var total = powers.Sum() + 1e-200;
        double[] shares =
        [
            .. powers.Select(power => PlannedShare * power / total),
            .. everywhere.Select(_ => (1 - PlannedShare) / everywhere.Length),
        ];
        var grid = new SteeringGrid(surface, [.. planned, .. everywhere]);
        return Array.ConvertAll(_weights, weights =>
        {
            var gains = new Complex[weights.Length];
            grid.Field(
                [.. grid.ArrayFactors(weights).Select((factor, g) => shares[g] * Complex.Conjugate(factor))],
                gains
            );
            return gains;
        });
    }

    private Complex[][] LowerTriangle(Func<int, int, Complex> entry) =>
        [.. _weights.Select((_, c) => Enumerable.Range(0, c + 1).Select(d => entry(c, d)).ToArray())];

    // Weak streams are raised part of the way to the strong ones: they add equations, but also more noise.
    private Complex[][] Overlaps()
    {
        Complex[][] overlaps = [.. _weights.Select(_ => new Complex[_weights.Length])];
        foreach (var stream in _readings)
        {
            var scale = 1 / (ComplexSpans.Norm(stream) + 1e-100);
            for (var c = 0; c < stream.Length; c++)
            {
                ComplexSpans.AddScaled(overlaps[c], scale * Complex.Conjugate(stream[c]), stream);
            }
        }

        return overlaps;
    }

    private double OffsetVariance(double elementVariance) => (elementVariance * _weightPower) + _leakagePower;

    private Solution Solve(double elementVariance, double noiseShare)
    {
        Complex Covariance(int c, int d) =>
            _waveCovariance[c][d]
            + (elementVariance * _elementCovariance[c][d])
            + OffsetVariance(elementVariance)
            + (c == d ? noiseShare * _weightPower : 0);
        var precision = HermitianInverse.Of(LowerTriangle(Covariance));
        var turns = _coherence == Coherence.WithinCapture ? CapturePhases.Align(precision, _overlaps) : null;

        // With a = P y, capture c is missed by a[c] / P[c][c] when it is left out of the fit.
        var heldOutPower = 0.0;
        var coefficients = new Complex[_readings.Length][];
        foreach (var (s, stream) in _readings.Index())
        {
            var tied = turns is null ? stream : ComplexSpans.Multiply(stream, turns);
            coefficients[s] = Array.ConvertAll(precision, row => ComplexSpans.Dot(row, tied));
            heldOutPower += coefficients[s].Select((a, c) => (a / precision[c][c].Real).Power()).Average();
        }

        return new Solution(elementVariance, noiseShare, coefficients, heldOutPower);
    }

    private FieldFit Result(Solution solution, SurfaceResponse response)
    {
        var gains = _waveGains
            .Zip(_weights, (waves, weights) =>
                waves.Select((gain, n) => gain + (solution.ElementVariance * Complex.Conjugate(weights[n]))).ToArray()
            )
            .ToArray();
        Complex[] FieldOf(Complex[] coefficients)
        {
            var field = new Complex[response.Surface.ElementCount];
            for (var c = 0; c < coefficients.Length; c++)
            {
                ComplexSpans.AddScaled(field, coefficients[c], gains[c]);
            }

            return field;
        }

        Complex OffsetOf(Complex[] coefficients) =>
            OffsetVariance(solution.ElementVariance) * coefficients.Aggregate(Complex.Add);
        var field = new IncidentField(
            Array.ConvertAll(solution.Coefficients, FieldOf),
            Array.ConvertAll(solution.Coefficients, OffsetOf)
        );
        var incident = Enumerable.Range(0, field.StreamCount).Sum(field.MeanPower);
        var heard = _readings.Sum(stream => stream.Average(reading => reading.Power()));
        return new FieldFit(
            response with
            {
                Leakage = 1,
                DirectionTerms = null,
            },
            field,
            heard > 0 ? solution.HeldOutPower / heard : 1,
            incident > 0 ? Math.Sqrt(solution.HeldOutPower / (incident * _weightPower)) : 1
        );
    }

    /// <param name="Coefficients">P y, by stream.</param>
    /// <param name="HeldOutPower">The mean square error of a capture that is left out, summed over the streams.</param>
    private sealed record Solution(
        double ElementVariance,
        double NoiseShare,
        Complex[][] Coefficients,
        double HeldOutPower
    );
}
