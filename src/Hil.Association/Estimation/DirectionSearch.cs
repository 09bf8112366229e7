using System.Numerics;
using Hil.Association.Waves;
using Hil.Core.Channels;
using Hil.Core.Kernels;
using Hil.Core.LinearAlgebra;
using Hil.Core.Responses;

namespace Hil.Association.Estimation;

/// <summary>
/// Finds each stream's direction by matched filtering over a grid of direction cosines, and refines it by Gauss-Newton
/// steps on the weighted squared residual.
/// </summary>
internal sealed class DirectionSearch
{
    /// <summary>The grid's density. Chosen by judgement, as is its largest size.</summary>
    private const double PointsPerBeamwidth = 10;
    private const int MaxPointsPerAxis = 301;

    /// <summary>u, v, and the amplitude's relative size and phase.</summary>
    private const int Unknowns = 4;

    /// <summary>The floor on the normal equations' pivots, over the entry for the amplitude's size.</summary>
    private const double PivotFloorShare = 1e-9;

    private readonly PlaneWaveFit _fit;
    private readonly Arrival[] _gridPoints;
    private readonly double _stepU;
    private readonly double _stepV;

    /// <summary>
    /// What a wave from each grid point would read, by capture (a real and an imaginary row) and then point. It is
    /// weighted by the captures' inverse variances, and has unit length over the captures.
    /// </summary>
    private readonly RowMatrix<double> _signatures;
    private readonly RowMatrix<double> _magnitudes;

    /// <summary>
    /// By capture: radiator weights whose array factor is the derivative in u. The next is the same for v.
    /// </summary>
    private readonly Complex[][] _slopesU;
    private readonly Complex[][] _slopesV;

    public DirectionSearch(SurfaceResponse response, PlaneWaveFit fit)
    {
        var surface = response.Surface;
        var captures = fit.Weights.Length;
        var aperture = surface.Aperture;
        var alongU = Axis(aperture.Columns, surface.Wavelength.Meters / aperture.PitchX, out _stepU);
        var alongV = Axis(aperture.Rows, surface.Wavelength.Meters / aperture.PitchY, out _stepV);
        _fit = fit;
        _gridPoints = [.. from u in alongU from v in alongV where (u * u) + (v * v) <= 1 select UnitWaves.From(u, v)];
        _signatures = new(2 * captures, _gridPoints.Length);
        _magnitudes = new(captures, _gridPoints.Length);
        var steering = new SteeringMatrix(response, _gridPoints);
        var responses = Array.ConvertAll(fit.Weights, weights => steering.Channels(weights));
        for (var point = 0; point < _gridPoints.Length; point++)
        {
            var power = 1e-200;
            for (var c = 0; c < captures; c++)
            {
                power += fit.InverseVariances[c] * responses[c][point].Power();
            }

            for (var c = 0; c < captures; c++)
            {
                var signature = responses[c][point] * (fit.InverseVariances[c] / Math.Sqrt(power));
                _signatures[2 * c][point] = signature.Real;
                _signatures[(2 * c) + 1][point] = signature.Imaginary;
                _magnitudes[c][point] = signature.Magnitude;
            }
        }

        var ofRadiators = Array.ConvertAll(fit.Weights, weights => surface.Subarrays?.Spread(weights) ?? weights);
        Complex[][] Slopes(double[] metres) =>
            [
                .. ofRadiators.Select(weights =>
                    weights.Select((w, r) => w * new Complex(0, surface.Wavenumber * metres[r])).ToArray()
                ),
            ];
        _slopesU = Slopes(surface.Layout.RadiatorX);
        _slopesV = Slopes(surface.Layout.RadiatorY);
    }

    /// <summary>
    /// For each stream, the grid point whose signature correlates best with its readings: with their complex values if
    /// they are coherent, and else with their magnitudes.
    /// </summary>
    public Arrival[] BestOnGrid(bool coherent, CancellationToken cancellationToken)
    {
        var real = new double[_signatures.Stride];
        var imaginary = new double[_signatures.Stride];
        var best = new Arrival[_fit.Amplitudes.Length];
        for (var s = 0; s < best.Length; s++)
        {
            cancellationToken.ThrowIfCancellationRequested();
            var readings = Array.ConvertAll(_fit.Aligned, capture => capture[s]);
            if (coherent)
            {
                _signatures.Combine([.. readings.SelectMany(y => new[] { y.Real, y.Imaginary })], real);
                _signatures.Combine([.. readings.SelectMany(y => new[] { y.Imaginary, -y.Real })], imaginary);
            }
            else
            {
                _magnitudes.Combine(Array.ConvertAll(readings, y => y.Magnitude), real);
            }

            var bestCorrelation = -1.0;
            for (var point = 0; point < _gridPoints.Length; point++)
            {
                var correlation = (real[point] * real[point]) + (imaginary[point] * imaginary[point]);
                if (correlation > bestCorrelation)
                {
                    bestCorrelation = correlation;
                    best[s] = _gridPoints[point];
                }
            }
        }

        return best;
    }

    /// <summary>The present directions after one step, of at most a grid cell.</summary>
    public IEnumerable<Arrival> Refined()
    {
        var steering = _fit.Steering!;
        var byU = Array.ConvertAll(_slopesU, slope => steering.AtRadiators.ArrayFactors(slope));
        var byV = Array.ConvertAll(_slopesV, slope => steering.AtRadiators.ArrayFactors(slope));
        return _fit.Directions.Select(
            (direction, s) =>
            {
                var (du, dv) = GaussNewtonStep(s, _fit.Amplitudes[s] * steering.Gains[s], byU, byV);
                return UnitWaves.From(
                    direction.U + Math.Clamp(du, -_stepU, _stepU),
                    direction.V + Math.Clamp(dv, -_stepV, _stepV)
                );
            }
        );
    }

    // Directions a whole period apart give the same phases, so one period is searched.
    private static double[] Axis(int elements, double period, out double step)
    {
        var maxCosine = elements > 1 ? Math.Min(1, period / 2) : 0;
        var half = Math.Min(
            (int)Math.Ceiling(maxCosine * PointsPerBeamwidth * elements / period),
            MaxPointsPerAxis / 2
        );
        var spacing = maxCosine / Math.Max(half, 1);
        step = spacing;
        return [.. Enumerable.Range(-half, (2 * half) + 1).Select(i => i * spacing)];
    }

    /// <summary>
    /// Solves Re(J^H W J) x = Re(J^H W r) for stream s, with J the derivatives of its predicted readings, W the inverse
    /// variances and r the residuals. Returns the steps in u and v.
    /// </summary>
    private (double U, double V) GaussNewtonStep(int s, Complex gain, Complex[][] byU, Complex[][] byV)
    {
        Span<Complex> normal = stackalloc Complex[Unknowns * Unknowns];
        Span<Complex> step = stackalloc Complex[Unknowns];
        Span<Complex> slopes = stackalloc Complex[Unknowns];
        for (var c = 0; c < byU.Length; c++)
        {
            var predicted = _fit.Amplitudes[s] * _fit.Model[c][s];
            slopes[0] = gain * byU[c][s];
            slopes[1] = gain * byV[c][s];
            slopes[2] = predicted;
            slopes[3] = predicted * Complex.ImaginaryOne;
            for (var i = 0; i < Unknowns; i++)
            {
                if (_fit.Coherence == Coherence.PowerOnly)
                {
                    // A power receiver sees only the part of a change that is along the reading.
                    var along = slopes[i].TimesConjugate(predicted).Real / (predicted.Power() + 1e-200);
                    slopes[i] = predicted * along;
                }
                step[i] += _fit.InverseVariances[c] * (_fit.Aligned[c][s] - predicted).TimesConjugate(slopes[i]).Real;
                for (var j = 0; j <= i; j++)
                {
                    normal[(Unknowns * i) + j] += _fit.InverseVariances[c] * slopes[i].TimesConjugate(slopes[j]).Real;
                }
            }
        }

        var sizeCurvature = normal[(2 * Unknowns) + 2].Real;
        var floor = (PivotFloorShare * sizeCurvature) + 1e-100;
        Cholesky.Factor(normal, [floor, floor, floor, floor]);
        Cholesky.Forward(normal, step);
        Cholesky.Backward(normal, step);
        return (step[0].Real, step[1].Real);
    }
}
