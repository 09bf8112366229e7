using System.Numerics;
using Hil.Calibration.Models;
using Hil.Core.LinearAlgebra;

namespace Hil.Calibration.Fitting;

/// <summary>
/// How the readings of one direction and phase group follow each element's level: a noisy, model-free look at g h.
/// </summary>
internal sealed record BackProjection(int Direction, int Group, Complex[] Elements)
{
    public static BackProjection[] Of(FitData data)
    {
        var span = data.Levels[^1] - data.Levels[0];
        return
        [
            .. Enumerable
                .Range(0, data.Count)
                .GroupBy(i => (data.Samples[i].Direction, data.Samples[i].Group))
                .Select(cell =>
                {
                    var mean =
                        cell.Count() > 2
                            ? cell.Aggregate(Complex.Zero, (sum, i) => sum + Clipped(data.Values[i])) / cell.Count()
                            : 0;
                    var elements = new Complex[data.Elements];
                    foreach (var i in cell)
                    {
                        var centred = (Clipped(data.Values[i]) - mean) / span;

                        // Against the pattern's own mean, since a fill that varies moves all elements together.
                        var middle = data.Samples[i].Fill * (data.Surface.WireLevels - 1);
                        for (var n = 0; n < elements.Length; n++)
                        {
                            elements[n] += centred * (data.Samples[i].Pattern[n] - middle);
                        }
                    }

                    return new BackProjection(cell.Key.Direction, cell.Key.Group, elements);
                }),
        ];
    }

    /// <summary>
    /// The phase of each set of cells that makes them all show one feeder, by power iteration. It needs no nominal
    /// feeder, so a wrong guided wavenumber cannot mislead it.
    /// </summary>
    public static double[] Phases(FitData data, Func<BackProjection, int> setOf)
    {
        var feeders = Of(data)
            .GroupBy(setOf)
            .OrderBy(set => set.Key)
            .Select(set => Feeder(set, cell => data.Steering[cell.Direction]))
            .ToArray();
        var common = data.Surface.NominalFeeder();
        var shares = new Complex[feeders.Length];
        var own = Array.ConvertAll(feeders, feeder => ComplexSpans.Inner(feeder, feeder));
        for (var pass = 0; pass < 60; pass++)
        {
            // Each set is matched with the others only, since its own noise matches it perfectly.
            shares =
            [
                .. feeders.Select(
                    (feeder, s) =>
                        Complex.FromPolarCoordinates(
                            1,
                            (ComplexSpans.Inner(feeder, common) - (0.9 * own[s] * shares[s])).Phase
                        )
                ),
            ];
            Array.Clear(common);
            foreach (var (feeder, share) in feeders.Zip(shares))
            {
                ComplexSpans.AddScaled(common, share, feeder);
            }
        }

        return Array.ConvertAll(shares, share => -share.Phase);
    }

    /// <summary>The cells summed, each without its steering phase.</summary>
    public static Complex[] Feeder(IEnumerable<BackProjection> cells, Func<BackProjection, Complex[]> steering) =>
        cells
            .Select(cell => cell.Elements.Zip(steering(cell), (seen, h) => seen * Complex.Conjugate(h)).ToArray())
            .Aggregate((sum, more) => [.. sum.Zip(more, Complex.Add)]);

    private static Complex Clipped(Complex value) => value * Math.Min(1, 6 / value.Magnitude);
}
