using System.Numerics;
using Hil.Association.Waves;
using Hil.Core.Channels;
using Hil.Core.Kernels;
using Hil.Core.LinearAlgebra;
using Hil.Core.Responses;

namespace Hil.Association.Estimation;

/// <summary>Finds each stream's direction: the best point of a grid over the sky, then Gauss-Newton steps.</summary>
internal sealed class DirectionSearch
{
    private const double PointsPerBeam = 10;
    private const int MaxPointsPerAxis = 301;

    private readonly PlaneWaveFit _fit;
    private readonly Arrival[] _sky;
    private readonly double _stepU;
    private readonly double _stepV;

    /// <summary>
    /// By capture and then point of the sky, weighted by the capture's trust and scaled to unit length over the
    /// captures.
    /// </summary>
    private readonly RowMatrix<double> _signatures;
    private readonly RowMatrix<double> _magnitudes;
    private readonly Complex[][] _slopesU;
    private readonly Complex[][] _slopesV;

    public DirectionSearch(SurfaceResponse response, PlaneWaveFit fit)
    {
        var surface = response.Surface;
        var captures = fit.Weights.Length;
        var aperture = surface.Aperture;
        var us = Axis(aperture.Columns, surface.Wavelength.Meters / aperture.PitchX, out _stepU);
        var vs = Axis(aperture.Rows, surface.Wavelength.Meters / aperture.PitchY, out _stepV);
        _fit = fit;
        _sky = [.. us.SelectMany(u => vs.Where(v => (u * u) + (v * v) <= 1).Select(v => UnitWaves.From(u, v)))];
        _signatures = new(2 * captures, _sky.Length);
        _magnitudes = new(captures, _sky.Length);
        var grid = new SteeringGrid(response, _sky);
        var answers = Array.ConvertAll(fit.Weights, weights => grid.Channels(weights));
        for (var point = 0; point < _sky.Length; point++)
        {
            var power = 1e-200;
            for (var c = 0; c < captures; c++)
            {
                power += fit.InverseVariances[c] * answers[c][point].Power();
            }

            for (var c = 0; c < captures; c++)
            {
                var answer = answers[c][point] * (fit.InverseVariances[c] / Math.Sqrt(power));
                _signatures[2 * c][point] = answer.Real;
                _signatures[(2 * c) + 1][point] = answer.Imaginary;
                _magnitudes[c][point] = answer.Magnitude;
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

    /// <summary>For each stream, the point whose signature is most like its readings.</summary>
    public Arrival[] Best(bool coherent, CancellationToken cancellationToken)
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

            var most = -1.0;
            for (var point = 0; point < _sky.Length; point++)
            {
                if (
                    (real[point] * real[point]) + (imaginary[point] * imaginary[point]) is var likeness
                    && likeness > most
                )
                {
                    most = likeness;
                    best[s] = _sky[point];
                }
            }
        }

        return best;
    }

    /// <summary>The present directions after one step, of at most a grid cell.</summary>
    public IEnumerable<Arrival> Refined()
    {
        var grid = _fit.Grid!;
        var byU = Array.ConvertAll(_slopesU, slope => grid.AtRadiators.ArrayFactors(slope));
        var byV = Array.ConvertAll(_slopesV, slope => grid.AtRadiators.ArrayFactors(slope));
        return _fit.Directions.Select(
            (direction, s) =>
            {
                var (du, dv) = Step(s, _fit.Amplitudes[s] * grid.Gains[s], byU, byV);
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
        var reach = elements > 1 ? Math.Min(1, period / 2) : 0;
        var half = Math.Min((int)Math.Ceiling(reach * PointsPerBeam * elements / period), MaxPointsPerAxis / 2);
        var spacing = step = reach / Math.Max(half, 1);
        return [.. Enumerable.Range(-half, (2 * half) + 1).Select(i => i * spacing)];
    }

    // The unknowns are u, v and the amplitude's relative size and phase.
    private (double U, double V) Step(int s, Complex gain, Complex[][] byU, Complex[][] byV)
    {
        Span<Complex> normal = stackalloc Complex[16];
        Span<Complex> step = stackalloc Complex[4];
        Span<Complex> slopes = stackalloc Complex[4];
        for (var c = 0; c < byU.Length; c++)
        {
            var predicted = _fit.Amplitudes[s] * _fit.Model[c][s];
            slopes[0] = gain * byU[c][s];
            slopes[1] = gain * byV[c][s];
            slopes[2] = predicted;
            slopes[3] = predicted * Complex.ImaginaryOne;
            for (var i = 0; i < 4; i++)
            {
                // A power receiver sees only the part of a change that is along the reading.
                slopes[i] =
                    _fit.Coherence == Coherence.PowerOnly
                        ? predicted * (slopes[i].TimesConjugate(predicted).Real / (predicted.Power() + 1e-200))
                        : slopes[i];
                step[i] += _fit.InverseVariances[c] * (_fit.Aligned[c][s] - predicted).TimesConjugate(slopes[i]).Real;
                for (var j = 0; j <= i; j++)
                {
                    normal[(4 * i) + j] += _fit.InverseVariances[c] * slopes[i].TimesConjugate(slopes[j]).Real;
                }
            }
        }

        var floor = (1e-9 * normal[10].Real) + 1e-100;
        Cholesky.Factor(normal, [floor, floor, floor, floor]);
        Cholesky.Forward(normal, step);
        Cholesky.Backward(normal, step);
        return (step[0].Real, step[1].Real);
    }
}
