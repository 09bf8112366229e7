using System.Numerics;
using Hil.Core.Kernels;
using Hil.Core.LinearAlgebra;
using Hil.Core.Randomness;
using Hil.Core.Surfaces;
using Hil.Core.Surfaces.Feeds;

namespace Hil.SimulatedDevices.Physics.Surfaces;

/// <summary>
/// A plate with reflecting walls under all elements. Its Green's function is a sum over its resonant modes,
/// G(a, b) = sum of psi_i(a) psi_i(b) / (1 + j Q (beta / k_i - k_i / beta)), where mode i has the shape psi_i and the
/// wavenumber k_i, and beta is the guided wavenumber. Lengths are in metres and wavenumbers in radians a metre.
/// </summary>
internal static class Cavity
{
    // All of these are chosen. Modes are kept up to this multiple of the guided wavenumber.
    private const double HighestMode = 1.6;
    private const int MostModes = 1500;
    private const int WavesInRandomMode = 24;

    // A wall stands between so many spacings beyond the outermost radiator or feed.
    private const double NearestWall = 0.5;
    private const double FarthestWall = 1.5;

    /// <summary>
    /// The feeder coefficients are G from the feeds, scaled to a norm of 1. The Green's function between radiators is
    /// scaled so that the mean of |G(n, n)| is 1.
    /// </summary>
    public static LoadedFeed Draw(Surface surface, double wavenumber, FeedLoading loading, Random random)
    {
        var layout = surface.Layout;
        var feeds = ((RadialFeeds)surface.FeedNetwork).Points;
        var xSide = DrawSide(layout.RadiatorX.Concat(feeds.Select(feed => feed.X)), layout.Spacing, random);
        var ySide = DrawSide(layout.RadiatorY.Concat(feeds.Select(feed => feed.Y)), layout.Spacing, random);
        var modes = DrawModes(xSide, ySide, wavenumber, loading, random);

        Complex[] ShapesAt(double x, double y) => Array.ConvertAll(modes, mode => (Complex)mode.Shape(x, y));
        var shapes = layout.RadiatorX.Zip(layout.RadiatorY, ShapesAt).ToArray();
        var responses = Array.ConvertAll(modes, mode => mode.Response);
        var excited = Array.ConvertAll(shapes, shape => ComplexSpans.Multiply(shape, responses));
        Complex Green(int n, int m) => ComplexSpans.Dot(excited[n], shapes[m]);

        var atFeeds = Array.ConvertAll(modes, mode => (Complex)feeds.Sum(feed => mode.Shape(feed.X, feed.Y)));
        var feeder = Array.ConvertAll(excited, wave => ComplexSpans.Dot(wave, atFeeds));
        var feederNorm = ComplexSpans.Norm(feeder);
        var unitFeeder = Array.ConvertAll(feeder, coefficient => coefficient / feederNorm);
        var meanSelfTerm = Enumerable.Range(0, shapes.Length).Select(n => Green(n, n).Magnitude).Average();
        return new LoadedFeed(unitFeeder, (n, m) => Green(n, m) / meanSelfTerm);
    }

    private static Side DrawSide(IEnumerable<double> coordinates, double spacing, Random random)
    {
        var start = coordinates.Min() - (spacing * random.NextUniform(NearestWall, FarthestWall));
        var end = coordinates.Max() + (spacing * random.NextUniform(NearestWall, FarthestWall));
        return new Side(start, end - start);
    }

    /// <summary>The modes that are nearest to resonance, nearest first.</summary>
    private static Mode[] DrawModes(Side xSide, Side ySide, double wavenumber, FeedLoading loading, Random random)
    {
        Mode DrawMode(double kx, double ky, double k)
        {
            var shape = loading.IsIrregular
                ? RandomShape(k, random)
                : (x, y) => StandingWave(kx, x - xSide.Start) * StandingWave(ky, y - ySide.Start);
            var detuning = (wavenumber / k) - (k / wavenumber);
            return new Mode(shape, 1 / new Complex(1, loading.CavityQ * detuning));
        }

        var modes =
            from kx in Resonances(xSide, wavenumber)
            from ky in Resonances(ySide, wavenumber)
            let k = double.Hypot(kx, ky)
            where k > 0
            orderby Math.Abs(k - wavenumber)
            select DrawMode(kx, ky, k);
        return modes.Take(MostModes).ToArray();
    }

    /// <summary>The wavenumbers at which whole half waves fit along a side.</summary>
    private static IEnumerable<double> Resonances(Side side, double wavenumber)
    {
        var highestOrder = 1 + (int)Math.Min(MostModes, HighestMode * wavenumber * side.Length / Math.PI);
        return Enumerable.Range(0, highestOrder + 1).Select(order => order * Math.PI / side.Length);
    }

    // Between open walls, with a mean square of 1.
    private static double StandingWave(double wavenumber, double position) =>
        wavenumber == 0 ? 1 : Math.Sqrt(2) * Math.Cos(wavenumber * position);

    /// <summary>
    /// Berry's model of a chaotic cavity: sqrt(2 / N) times the sum of N plane waves of one wavenumber, in random
    /// directions and phases.
    /// </summary>
    private static Func<double, double, double> RandomShape(double wavenumber, Random random)
    {
        var waves = Enumerable.Range(0, WavesInRandomMode).Select(_ => DrawPlaneWave(wavenumber, random)).ToArray();
        return (x, y) => Math.Sqrt(2.0 / waves.Length) * waves.Sum(wave => wave(x, y));
    }

    private static Func<double, double, double> DrawPlaneWave(double wavenumber, Random random)
    {
        var direction = ComplexMath.Phasor(random.NextUniform(0, Math.Tau));
        var phase = random.NextUniform(0, Math.Tau);
        return (x, y) => Math.Cos((wavenumber * ((direction.Real * x) + (direction.Imaginary * y))) + phase);
    }

    private sealed record Side(double Start, double Length);

    private sealed record Mode(Func<double, double, double> Shape, Complex Response);
}
