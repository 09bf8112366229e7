using System.Numerics;
using Hil.Calibration.Models;
using Hil.Calibration.Results;
using Hil.Core.Kernels;
using Hil.Core.LinearAlgebra;
using Hil.Core.Surfaces;
using Hil.Core.Surfaces.Feeds;
using MathNet.Numerics;
using MathNet.Numerics.Statistics;
using UnitsNet;

namespace Hil.Calibration.Diagnosis;

/// <summary>
/// The guided wave of the described feed that is closest to a model's feeder, leaving out the elements that are far
/// weaker than it.
/// </summary>
internal sealed class GuidedWaveFit
{
    /// <summary>Above this share of the feeder's power, the wave is taken to be the real one.</summary>
    public const double GoodMatch = 0.5;

    public GuidedWaveFit(SurfaceModel model)
        : this(model, model.Feeder.ToArray(), model.Data.Surface) { }

    /// <summary>For other coefficients, or another feed.</summary>
    public GuidedWaveFit(SurfaceModel model, Complex[] coefficients, Surface surface)
    {
        var rho = surface.FeedDistance;
        var feeder = coefficients
            .Select((g, n) => model.Form.Held.ContainsKey(n) || model.Data.Unswitched.Contains(n) ? 0 : g)
            .ToArray();
        var sizes = Array.ConvertAll(feeder, Complex.Abs);

        var isOneWave = IsOneWave(surface);
        var (size, attenuation) = isOneWave ? Envelope(rho, sizes) : (0, surface.GuidedAttenuation.InverseMeters);
        var grid = Wavenumbers(surface);
        double Strength(double beta)
        {
            var wave = Shape(surface, attenuation, beta);
            return ComplexSpans.Inner(wave, feeder).Magnitude / ComplexSpans.Norm(wave);
        }

        // On a grid too small to show a wavenumber every one does equally well, and the drawing's is kept.
        var drawn = surface.GuidedWavenumber.InverseMeters;
        var coarse = grid.MaxBy(beta => Strength(beta) * (1 - (1e-9 * Math.Abs(beta - drawn))));
        var spacing = grid[1] - grid[0];
        var wavenumber = ShowsWavenumber(surface)
            ? Generate.LinearSpaced(201, coarse - spacing, coarse + spacing).MaxBy(Strength)
            : drawn;
        var shape = Shape(surface, attenuation, wavenumber);
        var sum = ComplexSpans.Inner(shape, feeder);
        size = isOneWave ? size : sizes.Zip(shape, (seen, wave) => seen / (wave.Magnitude + 1e-30)).Median();
        Phase = sum.Phase;
        Expected = Array.ConvertAll(shape, wave => wave * Complex.FromPolarCoordinates(size, Phase));
        var bound = feeder.Sum(g => g.Power()) * shape.Where((_, n) => feeder[n] != 0).Sum(wave => wave.Power());
        Wave = new GuidedWave(
            ReciprocalLength.FromInverseMeters(wavenumber),
            ReciprocalLength.FromInverseMeters(attenuation),
            bound > 0 ? sum.Power() / bound : 0
        );
    }

    public GuidedWave Wave { get; }

    /// <summary>The wave's phase at the feed.</summary>
    public double Phase { get; }

    /// <summary>The coefficient that a sound element would have.</summary>
    public Complex[] Expected { get; }

    /// <summary>
    /// Whether the feeder of the conjugate readings is clearly more like a wave from the feed than the model's own.
    /// </summary>
    public static bool TravelsBackwards(SurfaceModel model, Complex[] ofConjugate)
    {
        var match = new GuidedWaveFit(model, ofConjugate, model.Data.Surface).Wave.Match;
        return match > GoodMatch && match > 1.5 * new GuidedWaveFit(model).Wave.Match;
    }

    /// <summary>From fast waves to slow ones in a dense substrate, short of what the pitch would alias.</summary>
    public static double[] Wavenumbers(Surface surface)
    {
        var nominal = surface.GuidedWavenumber.InverseMeters;
        var free = surface.Wavenumber;
        var alias = Math.PI / surface.Layout.Spacing;
        var low = Math.Max(0.3 * Math.Min(nominal, free), nominal - (0.9 * alias));
        var high = Math.Min(3.5 * Math.Max(nominal, free), nominal + (0.9 * alias));
        return Generate.LinearSpaced(
            (int)Math.Clamp((high - low) * (surface.FeedDistance.Max() - surface.FeedDistance.Min()), 8, 2000),
            low,
            high
        );
    }

    /// <summary>The feeder under that wave, scaled so that a single wave is 1 at its feed.</summary>
    public static Complex[] Shape(Surface surface, double attenuation, double wavenumber)
    {
        var scale = Math.Sqrt(surface.ElementCount);
        return Array.ConvertAll(surface.FeederFor(new Complex(attenuation, wavenumber)), g => g * scale);
    }

    private static (double Size, double Attenuation) Envelope(double[] rho, double[] sizes)
    {
        var size = sizes.Average() / 10;
        var attenuation = 0.0;
        for (var pass = 0; pass < 4; pass++)
        {
            var sound = Enumerable
                .Range(0, rho.Length)
                .Where(n => sizes[n] > 0.4 * size * Math.Exp(-attenuation * rho[n]))
                .ToArray();
            if (sound.Length == 0)
            {
                break;
            }

            var x = Array.ConvertAll(sound, n => rho[n]);
            var y = Array.ConvertAll(sound, n => Math.Log(sizes[n]));
            var (start, slope) = x.Max() - x.Min() > 1e-3 * x.Max() ? Fit.Line(x, y) : (y.Average(), 0);
            size = Math.Exp(start);
            attenuation = -slope;
        }

        return (size, attenuation);
    }

    /// <summary>Only a single wave has an envelope that shows its attenuation.</summary>
    public static bool IsOneWave(Surface surface) =>
        surface.FeedNetwork is RowWaveguides or RadialFeeds { Points.Length: 1 } && surface.Subarrays is null;

    /// <summary>A horn has no guided wave, and elements at one distance from the feed do not show it.</summary>
    public static bool ShowsWavenumber(Surface surface) =>
        surface.FeedNetwork is not HornFeed
        && surface.FeedDistance.Max() - surface.FeedDistance.Min() >= 1e-3 * surface.Layout.Spacing;
}
