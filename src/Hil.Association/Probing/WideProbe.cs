using System.Numerics;
using Hil.Association.Patterns;
using Hil.Association.Waves;
using Hil.Core.Channels;
using Hil.Core.Kernels;
using Hil.Core.LinearAlgebra;
using Hil.Core.Randomness;
using Hil.Core.Responses;

namespace Hil.Association.Probing;

/// <summary>
/// Searches on/off patterns, by simulated annealing, for one whose gain, the element pattern aside, is the same in
/// every direction. Off elements that leak add a beam of their own, and the search finds the elements that cancel it.
/// An element's swing is what switching it on adds to its weight. The constants were chosen by judgement.
/// </summary>
internal sealed class WideProbe
{
    /// <summary>sin(theta) at the edge of the coverage: 72 degrees.</summary>
    private const double MaxSinTheta = 0.95;

    /// <summary>
    /// The directions from broadside to that edge, for each wavelength of the aperture and within limits.
    /// </summary>
    private const double PointsPerWavelength = 2.5;
    private const int MinPointsPerRadius = 4;
    private const int MaxPointsPerRadius = 12;

    /// <summary>Only so many elements, those nearest the feed, are switched.</summary>
    private const int MaxCandidates = 400;

    /// <summary>The elements whose mean swing is the unit of amplitude.</summary>
    private const int ReferenceElements = 16;

    private const int AnnealingSweeps = 120;

    /// <summary>In units of the mean square error. It falls quadratically to zero.</summary>
    private const double StartTemperature = 0.12;

    /// <summary>The annealing, and then rounds of greedy sweeps that correct for coupling.</summary>
    private const int Rounds = 4;
    private const int SweepsPerCorrection = 4;

    private readonly SurfaceResponse _response;
    private readonly ElementLevels _levels;
    private readonly SteeringMatrix _directions;
    private readonly int[] _candidates;

    /// <summary>
    /// By candidate: the real and then the imaginary part of what switching it on adds in each direction.
    /// </summary>
    private readonly float[][] _swings;
    private readonly double _typicalSwing;

    public WideProbe(SurfaceResponse response, ElementLevels levels)
    {
        var surface = response.Surface;
        var apertureMetres = Math.Max(surface.Aperture.Width, surface.Aperture.Height);
        var wantedRadius = (int)(PointsPerWavelength * apertureMetres / surface.Wavelength.Meters);
        var radius = Math.Clamp(wantedRadius, MinPointsPerRadius, MaxPointsPerRadius);
        var axis = Enumerable.Range(-radius, (2 * radius) + 1).Select(i => i * MaxSinTheta / radius).ToArray();
        Arrival[] directions =
        [
            .. axis.SelectMany(u =>
                axis.Where(v => double.Hypot(u, v) <= MaxSinTheta).Select(v => UnitWaves.From(u, v))
            ),
        ];
        _response = response;
        _levels = levels;
        _directions = new SteeringMatrix(response, directions);
        _candidates =
        [
            .. Enumerable
                .Range(0, surface.ElementCount)
                .Where(n => levels.Swing(n) != 0)
                .OrderBy(n => surface.FeedDistance[n])
                .Take(MaxCandidates),
        ];
        _typicalSwing = _candidates
            .Take(ReferenceElements)
            .Select(n => levels.Swing(n).Magnitude)
            .DefaultIfEmpty(1)
            .Average();
        _swings = Array.ConvertAll(_candidates, n =>
        {
            var weights = new Complex[surface.ElementCount];
            weights[n] = levels.Swing(n);
            return ToPaddedParts(_directions.ArrayFactors(weights));
        });
    }

    /// <summary>Which elements to switch on.</summary>
    /// <param name="gain">The amplitude to aim for, as a share of the root of the number of elements.</param>
    /// <param name="variant">Each gives another pattern.</param>
    public bool[] Design(double gain, int variant)
    {
        var random = SeededRandom.Create(variant, "wide probe");
        var on = new bool[_response.Surface.ElementCount];
        var target = (float)(gain * Math.Sqrt(_candidates.Length));
        var best = on;
        var leastError = float.PositiveInfinity;
        var factors = ArrayFactors(on);
        for (var round = 0; round < Rounds; round++)
        {
            var isAnnealing = round == 0;
            var sweeps = isAnnealing ? AnnealingSweeps : SweepsPerCorrection;
            for (var sweep = 0; sweep < sweeps; sweep++)
            {
                var temperature = isAnnealing ? StartTemperature * Math.Pow(1 - ((double)sweep / sweeps), 2) : 0;
                Sweep(on, factors, target, temperature, random);
            }

            // The swings ignore coupling, so each round is judged, and the next begun, on the whole model.
            factors = ArrayFactors(on);
            var error = MeanSquareError(factors, factors, 0, target);
            if (error < leastError)
            {
                best = [.. on];
                leastError = error;
            }
        }

        return best;
    }

    /// <summary>The mean square difference between the target and the magnitude of factors + sign x swing.</summary>
    private static float MeanSquareError(float[] factors, float[] swing, float sign, float target)
    {
        var half = factors.Length / 2;
        var sum = Vector<float>.Zero;
        for (var i = 0; i < half; i += Vector<float>.Count)
        {
            var real = new Vector<float>(factors, i) + (sign * new Vector<float>(swing, i));
            var imaginary = new Vector<float>(factors, half + i) + (sign * new Vector<float>(swing, half + i));
            var error = Vector.SquareRoot((real * real) + (imaginary * imaginary)) - new Vector<float>(target);
            sum += error * error;
        }

        return Vector.Sum(sum) / half;
    }

    /// <summary>Tries to toggle each candidate in turn, and accepts by the Metropolis rule.</summary>
    private void Sweep(bool[] on, float[] factors, float target, double temperature, Random random)
    {
        var error = MeanSquareError(factors, factors, 0, target);
        for (var i = 0; i < _candidates.Length; i++)
        {
            var sign = on[_candidates[i]] ? -1 : 1;
            var trial = MeanSquareError(factors, _swings[i], sign, target);
            if (trial < error - (temperature * Math.Log(1 - random.NextDouble())))
            {
                FloatSpans.MultiplyAdd(_swings[i], sign, factors, factors);
                on[_candidates[i]] = sign > 0;
                error = trial;
            }
        }
    }

    /// <summary>The whole model's output toward each direction, without the element pattern.</summary>
    private float[] ArrayFactors(bool[] on)
    {
        var channels = _directions.Channels(_response.Weights(_levels.Switched(on)));
        return ToPaddedParts([.. channels.Select((channel, d) => channel / _directions.Gains[d])]);
    }

    // The padding repeats directions, so that it needs no mask.
    private float[] ToPaddedParts(Complex[] values)
    {
        var half = RowMatrix<float>.Padded(values.Length);
        var parts = new float[2 * half];
        for (var i = 0; i < half; i++)
        {
            var value = values[i % values.Length] / _typicalSwing;
            parts[i] = (float)value.Real;
            parts[half + i] = (float)value.Imaginary;
        }

        return parts;
    }
}
