using System.Numerics;
using Hil.Calibration.Models;
using Hil.Core.LinearAlgebra;

namespace Hil.Calibration.Fitting;

/// <summary>
/// The correlation of one direction's and phase group's readings with each element's level. It is a noisy estimate of g
/// h, the feeder times the incident wave, that needs no model and so can start a fit.
/// </summary>
internal sealed record BackProjection(int Direction, int Group, Complex[] Elements)
{
    // The constants were chosen by judgement. A reading is clipped at this many times the typical amplitude.
    private const double MostAmplitude = 6;
    private const int PowerIterations = 60;

    // Each set is matched with the others and hardly with itself, since its own noise matches it perfectly.
    private const double OwnShareRemoved = 0.9;

    /// <summary>One for each direction and phase group of the readings.</summary>
    public static BackProjection[] Of(FitData data)
    {
        var cells = Enumerable.Range(0, data.Count).GroupBy(i => (data.Samples[i].Direction, data.Samples[i].Group));
        return
        [
            .. cells.Select(cell => new BackProjection(cell.Key.Direction, cell.Key.Group, Correlate(data, [.. cell]))),
        ];
    }

    /// <summary>
    /// The phase of each set of projections, in radians, that makes them all show one feeder, by power iteration. The
    /// nominal feeder is only its start, so a wrong guided wavenumber cannot mislead it.
    /// </summary>
    public static double[] Phases(FitData data, Func<BackProjection, int> setOf)
    {
        var sets = Of(data).GroupBy(setOf).OrderBy(set => set.Key);
        var feeders = sets.Select(set => Feeder(set, cell => data.Steering[cell.Direction])).ToArray();
        var common = data.Surface.NominalFeeder();
        var phasors = new Complex[feeders.Length];
        var powers = Array.ConvertAll(feeders, feeder => ComplexSpans.Inner(feeder, feeder));
        for (var pass = 0; pass < PowerIterations; pass++)
        {
            for (var set = 0; set < feeders.Length; set++)
            {
                var overlap = ComplexSpans.Inner(feeders[set], common) - (OwnShareRemoved * powers[set] * phasors[set]);
                phasors[set] = Complex.FromPolarCoordinates(1, overlap.Phase);
            }

            Array.Clear(common);
            foreach (var (feeder, phasor) in feeders.Zip(phasors))
            {
                ComplexSpans.AddScaled(common, phasor, feeder);
            }
        }

        return Array.ConvertAll(phasors, phasor => -phasor.Phase);
    }

    /// <summary>The feeder that some projections show: their sum, each without its steering phase.</summary>
    public static Complex[] Feeder(IEnumerable<BackProjection> cells, Func<BackProjection, Complex[]> steering)
    {
        Complex[] WithoutSteering(BackProjection cell) =>
            [.. cell.Elements.Zip(steering(cell), (projection, wave) => projection * Complex.Conjugate(wave))];
        return cells.Select(WithoutSteering).Aggregate((sum, more) => [.. sum.Zip(more, Complex.Add)]);
    }

    private static Complex[] Correlate(FitData data, int[] readings)
    {
        var levelSpan = data.Levels[^1] - data.Levels[0];
        var sum = readings.Aggregate(Complex.Zero, (total, i) => total + Clipped(data.Values[i]));
        var mean = readings.Length > 2 ? sum / readings.Length : 0;
        var elements = new Complex[data.Elements];
        foreach (var i in readings)
        {
            var centred = (Clipped(data.Values[i]) - mean) / levelSpan;

            // Against the pattern's own mean, since a fill that varies moves all elements together.
            var meanLevel = data.Samples[i].Fill * (data.Surface.WireLevels - 1);
            for (var n = 0; n < elements.Length; n++)
            {
                elements[n] += centred * (data.Samples[i].Pattern[n] - meanLevel);
            }
        }

        return elements;
    }

    private static Complex Clipped(Complex value) => value * Math.Min(1, MostAmplitude / value.Magnitude);
}
