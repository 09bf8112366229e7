using System.Numerics;
using System.Numerics.Tensors;
using Hil.Association.Patterns;
using Hil.Association.Waves;
using Hil.Core.Channels;
using Hil.Core.Kernels;
using Hil.Core.LinearAlgebra;
using Hil.Core.Randomness;
using Hil.Core.Responses;

namespace Hil.Association.Probing;

/// <summary>
/// Searches on/off patterns for one whose gain, the element pattern aside, is the same in every direction. Off elements
/// that leak add a beam of their own, and the search finds the elements that cancel it.
/// </summary>
internal sealed class WideProbe
{
    /// <summary>sin(theta) at the edge of the field: 72 degrees.</summary>
    private const double Reach = 0.95;
    private const int MaxPointsPerRadius = 12;
    private const int MaxCandidates = 400;
    private const int Sweeps = 120;
    private const int Corrections = 4;

    private readonly SurfaceResponse _response;
    private readonly ElementLevels _levels;
    private readonly SteeringGrid _field;
    private readonly int[] _candidates;

    /// <summary>
    /// By candidate: the real and then the imaginary part of what switching it on adds in each direction.
    /// </summary>
    private readonly float[][] _swings;
    private readonly double _unit;

    public WideProbe(SurfaceResponse response, ElementLevels levels)
    {
        var surface = response.Surface;
        var radius = Math.Clamp(
            (int)(2.5 * Math.Max(surface.Aperture.Width, surface.Aperture.Height) / surface.Wavelength.Meters),
            4,
            MaxPointsPerRadius
        );
        var axis = Enumerable.Range(-radius, (2 * radius) + 1).Select(i => i * Reach / radius).ToArray();
        Arrival[] directions =
        [
            .. axis.SelectMany(u => axis.Where(v => double.Hypot(u, v) <= Reach).Select(v => UnitWaves.From(u, v))),
        ];
        _response = response;
        _levels = levels;
        _field = new SteeringGrid(response, directions);
        _candidates =
        [
            .. Enumerable
                .Range(0, surface.ElementCount)
                .Where(n => levels.Swing(n) != 0)
                .OrderBy(n => surface.FeedDistance[n])
                .Take(MaxCandidates),
        ];
        _unit = _candidates.Take(16).Select(n => levels.Swing(n).Magnitude).DefaultIfEmpty(1).Average();
        _swings = Array.ConvertAll(_candidates, n =>
        {
            var weights = new Complex[surface.ElementCount];
            weights[n] = levels.Swing(n);
            return Split(_field.ArrayFactors(weights));
        });
    }

    /// <param name="gain">The amplitude to aim for, as a share of the root of the number of elements.</param>
    /// <param name="variant">Each gives another pattern.</param>
    public bool[] Design(double gain, int variant)
    {
        var random = SeededRandom.Create(variant, "wide probe");
        var on = new bool[_response.Surface.ElementCount];
        var target = (float)(gain * Math.Sqrt(_candidates.Length));
        var best = on;
        var least = float.PositiveInfinity;

        // The swings ignore coupling, so the field is taken afresh from the whole model after each stretch of the
        // search.
        for (var stretch = 0; stretch <= Corrections; stretch++)
        {
            var field = Field(on);
            if (stretch > 0 && Misfit(field, field, 0, target) is var misfit && misfit < least)
            {
                best = [.. on];
                least = misfit;
            }

            for (var sweep = 0; stretch < Corrections && sweep < (stretch == 0 ? Sweeps : 4); sweep++)
            {
                Sweep(on, field, target, stretch == 0 ? 0.12 * Math.Pow(1 - ((double)sweep / Sweeps), 2) : 0, random);
            }
        }

        return best;
    }

    /// <summary>The mean square difference between the target and the magnitude of field + sign x swing.</summary>
    private static float Misfit(float[] field, float[] swing, float sign, float target)
    {
        var half = field.Length / 2;
        var sum = Vector<float>.Zero;
        for (var i = 0; i < half; i += Vector<float>.Count)
        {
            var real = new Vector<float>(field, i) + (sign * new Vector<float>(swing, i));
            var imaginary = new Vector<float>(field, half + i) + (sign * new Vector<float>(swing, half + i));
            var error = Vector.SquareRoot((real * real) + (imaginary * imaginary)) - new Vector<float>(target);
            sum += error * error;
        }

        return Vector.Sum(sum) / half;
    }

    private void Sweep(bool[] on, float[] field, float target, double temperature, Random random)
    {
        var misfit = Misfit(field, field, 0, target);
        for (var i = 0; i < _candidates.Length; i++)
        {
            var sign = on[_candidates[i]] ? -1 : 1;
            var trial = Misfit(field, _swings[i], sign, target);
            if (trial < misfit - (temperature * Math.Log(1 - random.NextDouble())))
            {
                TensorPrimitives.MultiplyAdd(_swings[i], sign, field, field);
                on[_candidates[i]] = sign > 0;
                misfit = trial;
            }
        }
    }

    private float[] Field(bool[] on) =>
        Split([
            .. _field
                .Channels(_response.Weights(_levels.Switched(on)))
                .Select((channel, d) => channel / _field.Gains[d]),
        ]);

    // The padding repeats directions, so that it needs no mask.
    private float[] Split(Complex[] values)
    {
        var half = RowMatrix<float>.Padded(values.Length);
        var parts = new float[2 * half];
        for (var i = 0; i < half; i++)
        {
            var value = values[i % values.Length] / _unit;
            parts[i] = (float)value.Real;
            parts[half + i] = (float)value.Imaginary;
        }

        return parts;
    }
}
