using System.Numerics;
using Hil.Calibration.Models;
using Hil.Calibration.Results;
using Hil.Core.Kernels;
using Hil.Core.Responses;
using Hil.Core.Surfaces;
using MathNet.Numerics;
using UnitsNet;

namespace Hil.Calibration.Diagnosis;

/// <summary>The guided wave that is closest to a model's feeder, leaving out the elements that are far weaker than it.</summary>
internal sealed class GuidedWaveFit
{
    public GuidedWaveFit(SurfaceModel model)
    {
        var surface = model.Data.Surface;
        var rho = surface.FeedDistance;
        var feeder = model.Feeder.ToArray().Select((g, n) => model.Form.Held.ContainsKey(n) ? 0 : g).ToArray();
        var (size, attenuation) = Envelope(rho, Array.ConvertAll(feeder, Complex.Abs));
        var weighted = feeder.Select((g, n) => g * Math.Exp(-attenuation * rho[n])).ToArray();
        var grid = Wavenumbers(surface);
        double Strength(double beta) => ComplexSpans.Inner(Phases(surface, beta), weighted).Magnitude;
        // On a grid too small to show a wavenumber every one does equally well, and the drawing's is kept.
        var coarse = grid.MaxBy(beta => Strength(beta) * (1 - (1e-9 * Math.Abs(beta - surface.GuidedWavenumber.InverseMeters))));
        var spacing = grid[1] - grid[0];
        var wavenumber =
            rho.Max() - rho.Min() < 1e-3 * surface.Pitch.Meters
                ? surface.GuidedWavenumber.InverseMeters
                : Generate.LinearSpaced(201, coarse - spacing, coarse + spacing).MaxBy(Strength);
        var sum = ComplexSpans.Inner(Phases(surface, wavenumber), weighted);
        Phase = sum.Phase;
        Expected = Array.ConvertAll(rho, r => size * Complex.Exp(new Complex(-attenuation * r, Phase - (wavenumber * r))));
        var bound = feeder.Sum(g => g.Power()) * rho.Where((_, n) => feeder[n] != 0).Sum(r => Math.Exp(-2 * attenuation * r));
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

    /// <summary>From fast waves to slow ones in a dense substrate, short of what the pitch would alias.</summary>
    public static double[] Wavenumbers(Surface surface)
    {
        var (nominal, free, alias) = (surface.GuidedWavenumber.InverseMeters, surface.Wavenumber, Math.PI / surface.Pitch.Meters);
        var (low, high) = (
            Math.Max(0.3 * Math.Min(nominal, free), nominal - (0.9 * alias)),
            Math.Min(3.5 * Math.Max(nominal, free), nominal + (0.9 * alias))
        );
        return Generate.LinearSpaced((int)Math.Clamp((high - low) * (surface.FeedDistance.Max() - surface.FeedDistance.Min()), 8, 2000), low, high);
    }

    public static Complex[] Phases(Surface surface, double wavenumber) =>
        Array.ConvertAll(surface.FeedDistance, rho => Complex.FromPolarCoordinates(1, -wavenumber * rho));

    private static (double Size, double Attenuation) Envelope(double[] rho, double[] sizes)
    {
        var (size, attenuation) = (sizes.Average() / 10, 0.0);
        for (var pass = 0; pass < 4; pass++)
        {
            var sound = Enumerable.Range(0, rho.Length).Where(n => sizes[n] > 0.4 * size * Math.Exp(-attenuation * rho[n])).ToArray();
            if (sound.Length == 0)
            {
                break;
            }

            var (x, y) = (Array.ConvertAll(sound, n => rho[n]), Array.ConvertAll(sound, n => Math.Log(sizes[n])));
            var (start, slope) = x.Max() - x.Min() > 1e-3 * x.Max() ? Fit.Line(x, y) : (y.Average(), 0);
            (size, attenuation) = (Math.Exp(start), -slope);
        }

        return (size, attenuation);
    }
}
