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
/// Learns every stream's field h from readings y = w^T h + offset under known weights w, as the posterior mean under a
/// Gaussian prior (LMMSE). The prior has waves from the planned directions, diffuse waves, and an independent part at
/// each element for what the surface's model lacks. The variances of that part and of the noise are chosen by
/// leave-one-out cross-validation. The constants were chosen by judgement.
/// </summary>
internal sealed class FieldEstimator
{
    /// <summary>The share of the prior's waves that come from the planned directions.</summary>
    private const double PlannedShare = 0.8;

    /// <summary>The search moves the two variances by this factor, at most so many times each.</summary>
    private const double SearchFactor = 10;
    private const int SearchSteps = 3;

    /// <summary>A step of the search is kept if it leaves less than this share of the held-out error.</summary>
    private const double RequiredErrorShare = 0.95;

    /// <summary>The rms relative error of the coefficients to start from when there is no calibration.</summary>
    private const double UncalibratedError = 0.5;

    /// <summary>Floors on the two variances at the start, which keep the covariance well conditioned.</summary>
    private const double MinElementVariance = 1e-5;
    private const double MinNoiseShare = 1e-6;

    /// <summary>The search raises the noise, then raises the elements' variance, and then lowers it.</summary>
    private static readonly (double ElementFactor, double NoiseFactor)[] SearchDirections =
    [
        (1, SearchFactor),
        (SearchFactor, 1),
        (1 / SearchFactor, 1),
    ];

    private readonly Coherence _coherence;
    private readonly Complex[][] _weights;
    private readonly double _weightPower;
    private readonly double _leakagePower;

    /// <summary>By stream and then capture.</summary>
    private readonly Complex[][] _readings;

    /// <summary>By capture: the prior covariance of the waves at the elements, times conj(w).</summary>
    private readonly Complex[][] _waveGains;

    /// <summary>
    /// The prior covariance between captures that the waves cause; the next is that of the independent part.
    /// </summary>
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

    /// <summary>The field that best explains the readings, and its held-out error.</summary>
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
        var elementVariance = Math.Max(Math.Pow(modelError ?? UncalibratedError, 2), MinElementVariance);
        var power = readings.Average(reading => reading.Channels.Average(channel => channel.Power()));
        var noiseShare = Math.Max(readings.Average(reading => reading.Variance) / (power + 1e-200), MinNoiseShare);

        var best = estimator.Solve(elementVariance, noiseShare);
        foreach (var (elementFactor, noiseFactor) in SearchDirections)
        {
            for (var step = 0; step < SearchSteps; step++)
            {
                cancellationToken.ThrowIfCancellationRequested();
                var trial = estimator.Solve(best.ElementVariance * elementFactor, best.NoiseShare * noiseFactor);
                if (!(trial.HeldOutPower < RequiredErrorShare * best.HeldOutPower))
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
        var diffuse = UnitWaves.OverHalfSpace(surface);
        var powers = Array.ConvertAll(_readings, stream => ComplexSpans.Inner(stream, stream).Real);
        var total = powers.Sum() + 1e-200;
        double[] shares =
        [
            .. powers.Select(power => PlannedShare * power / total),
            .. diffuse.Select(_ => (1 - PlannedShare) / diffuse.Length),
        ];
        var steering = new SteeringMatrix(surface, [.. planned, .. diffuse]);
        return Array.ConvertAll(_weights, weights =>
        {
            var gains = new Complex[weights.Length];
            var factors = steering.ArrayFactors(weights);
            steering.Field([.. factors.Select((factor, wave) => shares[wave] * Complex.Conjugate(factor))], gains);
            return gains;
        });
    }

    private Complex[][] LowerTriangle(Func<int, int, Complex> entry) =>
        [.. _weights.Select((_, c) => Enumerable.Range(0, c + 1).Select(d => entry(c, d)).ToArray())];

    /// <summary>
    /// Entry [c][d] is the sum over streams of conj(y[c]) y[d] / |y|. That divisor raises weak streams only part of the
    /// way to the strong ones: they add equations, but also more noise.
    /// </summary>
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

    /// <summary>Solves for P y under the two variances, with P the inverse of the readings' covariance.</summary>
    private Solution Solve(double elementVariance, double noiseShare)
    {
        Complex Covariance(int c, int d) =>
            _waveCovariance[c][d]
            + (elementVariance * _elementCovariance[c][d])
            + OffsetVariance(elementVariance)
            + (c == d ? noiseShare * _weightPower : 0);
        var precision = HermitianInverse.Of(LowerTriangle(Covariance));
        var phasors = _coherence == Coherence.WithinCapture ? CapturePhases.Align(precision, _overlaps) : null;

        // With a = P y, capture c is missed by a[c] / P[c][c] when it is left out of the fit.
        var heldOutPower = 0.0;
        var coefficients = new Complex[_readings.Length][];
        foreach (var (s, stream) in _readings.Index())
        {
            var aligned = phasors is null ? stream : ComplexSpans.Multiply(stream, phasors);
            coefficients[s] = Array.ConvertAll(precision, row => ComplexSpans.Dot(row, aligned));
            heldOutPower += coefficients[s].Select((a, c) => (a / precision[c][c].Real).Power()).Average();
        }

        return new Solution(elementVariance, noiseShare, coefficients, heldOutPower);
    }

    private FieldFit Result(Solution solution, SurfaceResponse response)
    {
        // The field is the sum over captures of (P y)[c] times the covariance of the field with reading c.
        Complex[] CovarianceWithReading(Complex[] waveGains, Complex[] weights) =>
            [.. waveGains.Select((gain, n) => gain + (solution.ElementVariance * Complex.Conjugate(weights[n])))];
        var gains = _waveGains.Zip(_weights, CovarianceWithReading).ToArray();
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
        var incidentPower = Enumerable.Range(0, field.StreamCount).Sum(field.MeanPower);
        var readingPower = _readings.Sum(stream => stream.Average(reading => reading.Power()));
        var heldOutShare = readingPower > 0 ? solution.HeldOutPower / readingPower : 1;
        var uncertainty = incidentPower > 0 ? Math.Sqrt(solution.HeldOutPower / (incidentPower * _weightPower)) : 1;
        return new FieldFit(response with { Leakage = 1, DirectionTerms = null }, field, heldOutShare, uncertainty);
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
