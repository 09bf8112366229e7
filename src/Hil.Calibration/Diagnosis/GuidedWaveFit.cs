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
/// Fits the guided wave A exp(-(alpha + j beta) rho) of the described feed to a model's feeder, where rho is the
/// distance from the feed in metres. A and alpha come from a line through the logarithms of the magnitudes, and beta
/// from a grid search for the best correlation. Elements far weaker than the wave are left out of the line.
/// </summary>
internal sealed class GuidedWaveFit
{
    /// <summary>Above this share of the feeder's power, the wave is taken to be the real one.</summary>
    public const double GoodMatch = 0.5;

    // Like it, the rest were chosen by judgement. Another feeder is clearly more like the wave at this ratio.
    private const double ClearlyBetterMatch = 1.5;

    // The search covers these multiples of the nominal and free-space wavenumbers, within this share of the alias.
    private const double LeastWavenumberRatio = 0.3;
    private const double MostWavenumberRatio = 3.5;
    private const double AliasShare = 0.9;
    private const int FewestCoarsePoints = 8;
    private const int MostCoarsePoints = 2000;
    private const int FinePoints = 201;

    // An element below this share of the envelope is left out of its next pass.
    private const double WeakShare = 0.4;
    private const int EnvelopePasses = 4;

    public GuidedWaveFit(SurfaceModel model)
        : this(model, model.Feeder.ToArray(), model.Data.Surface) { }

    /// <summary>Fits the wave to other coefficients than the model's, or for another feed.</summary>
    public GuidedWaveFit(SurfaceModel model, Complex[] coefficients, Surface surface)
    {
        var rho = surface.FeedDistance;
        var feeder = coefficients
            .Select((g, n) => model.Form.HeldLevels.ContainsKey(n) || model.Data.Unswitched.Contains(n) ? 0 : g)
            .ToArray();
        var magnitudes = Array.ConvertAll(feeder, Complex.Abs);

        var isOneWave = IsOneWave(surface);
        var (amplitude, attenuation) = isOneWave
            ? Envelope(rho, magnitudes)
            : (0, surface.GuidedAttenuation.InverseMeters);
        var wavenumber = BestWavenumber(surface, feeder, attenuation);
        var shape = Shape(surface, attenuation, wavenumber);
        var overlap = ComplexSpans.Inner(shape, feeder);
        if (!isOneWave)
        {
            amplitude = magnitudes.Zip(shape, (magnitude, wave) => magnitude / (wave.Magnitude + 1e-30)).Median();
        }

        Phase = overlap.Phase;
        Expected = Array.ConvertAll(shape, wave => wave * Complex.FromPolarCoordinates(amplitude, Phase));

        // The Cauchy-Schwarz bound on the squared overlap, which an exact match reaches.
        var bound = feeder.Sum(g => g.Power()) * shape.Where((_, n) => feeder[n] != 0).Sum(wave => wave.Power());
        Wave = new GuidedWave(
            ReciprocalLength.FromInverseMeters(wavenumber),
            ReciprocalLength.FromInverseMeters(attenuation),
            bound > 0 ? overlap.Power() / bound : 0
        );
    }

    public GuidedWave Wave { get; }

    /// <summary>The wave's phase at the feed.</summary>
    public double Phase { get; }

    /// <summary>The coefficient that a working element would have.</summary>
    public Complex[] Expected { get; }

    /// <summary>
    /// Whether the feeder of the conjugate readings is clearly more like a wave from the feed than the model's own.
    /// </summary>
    public static bool TravelsBackwards(SurfaceModel model, Complex[] ofConjugate)
    {
        var match = new GuidedWaveFit(model, ofConjugate, model.Data.Surface).Wave.Match;
        return match > GoodMatch && match > ClearlyBetterMatch * new GuidedWaveFit(model).Wave.Match;
    }

    /// <summary>
    /// The wavenumbers to search, in rad/m: from fast waves to slow ones in a dense substrate, short of what the pitch
    /// would alias.
    /// </summary>
    public static double[] Wavenumbers(Surface surface)
    {
        var nominal = surface.GuidedWavenumber.InverseMeters;
        var free = surface.Wavenumber;
        var alias = Math.PI / surface.Layout.Spacing;
        var low = Math.Max(LeastWavenumberRatio * Math.Min(nominal, free), nominal - (AliasShare * alias));
        var high = Math.Min(MostWavenumberRatio * Math.Max(nominal, free), nominal + (AliasShare * alias));

        // Neighbouring points differ by about one radian across the surface.
        var radians = (high - low) * (surface.FeedDistance.Max() - surface.FeedDistance.Min());
        return Generate.LinearSpaced((int)Math.Clamp(radians, FewestCoarsePoints, MostCoarsePoints), low, high);
    }

    /// <summary>The feeder under a guided wave, scaled so that a single wave is 1 at its feed.</summary>
    public static Complex[] Shape(Surface surface, double attenuation, double wavenumber)
    {
        var scale = Math.Sqrt(surface.ElementCount);
        return Array.ConvertAll(surface.FeederFor(new Complex(attenuation, wavenumber)), g => g * scale);
    }

    private static double BestWavenumber(Surface surface, Complex[] feeder, double attenuation)
    {
        var nominal = surface.GuidedWavenumber.InverseMeters;
        if (!ShowsWavenumber(surface))
        {
            return nominal;
        }

        double Correlation(double beta)
        {
            var wave = Shape(surface, attenuation, beta);
            return ComplexSpans.Inner(wave, feeder).Magnitude / ComplexSpans.Norm(wave);
        }

        // Among wavenumbers that do equally well, the one nearest to the nominal one wins.
        const double TieBreak = 1e-9;
        var grid = Wavenumbers(surface);
        var coarse = grid.MaxBy(beta => Correlation(beta) * (1 - (TieBreak * Math.Abs(beta - nominal))));
        var spacing = grid[1] - grid[0];
        return Generate.LinearSpaced(FinePoints, coarse - spacing, coarse + spacing).MaxBy(Correlation);
    }

    private static (double Amplitude, double Attenuation) Envelope(double[] rho, double[] magnitudes)
    {
        var amplitude = magnitudes.Average() / 10;
        var attenuation = 0.0;
        for (var pass = 0; pass < EnvelopePasses; pass++)
        {
            var working = Enumerable
                .Range(0, rho.Length)
                .Where(n => magnitudes[n] > WeakShare * amplitude * Math.Exp(-attenuation * rho[n]))
                .ToArray();
            if (working.Length == 0)
            {
                break;
            }

            var distances = Array.ConvertAll(working, n => rho[n]);
            var logMagnitudes = Array.ConvertAll(working, n => Math.Log(magnitudes[n]));
            var (start, slope) =
                distances.Max() - distances.Min() > 1e-3 * distances.Max()
                    ? Fit.Line(distances, logMagnitudes)
                    : (logMagnitudes.Average(), 0);
            amplitude = Math.Exp(start);
            attenuation = -slope;
        }

        return (amplitude, attenuation);
    }

    /// <summary>Whether the feed makes a single wave. Only then does the envelope show the attenuation.</summary>
    public static bool IsOneWave(Surface surface) =>
        surface.FeedNetwork is RowWaveguides or RadialFeeds { Points.Length: 1 } && surface.Subarrays is null;

    /// <summary>
    /// Whether the feeder can show a wavenumber. A horn has no guided wave, and elements at one distance from the feed
    /// do not show it.
    /// </summary>
    public static bool ShowsWavenumber(Surface surface) =>
        surface.FeedNetwork is not HornFeed
        && surface.FeedDistance.Max() - surface.FeedDistance.Min() >= 1e-3 * surface.Layout.Spacing;
}
