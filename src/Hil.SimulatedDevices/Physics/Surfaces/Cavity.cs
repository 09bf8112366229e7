using System.Numerics;
using Hil.Core.Kernels;
using Hil.Core.LinearAlgebra;
using Hil.Core.Randomness;
using Hil.Core.Surfaces;
using Hil.Core.Surfaces.Feeds;

namespace Hil.SimulatedDevices.Physics.Surfaces;

/// <summary>
/// A plate with reflecting walls under all elements, as a sum over its resonant modes: G(a, b) = sum of psi(a) psi(b) /
/// (1 + j Q (beta / k_i - k_i / beta)).
/// </summary>
internal static class Cavity
{
    // Modes are kept up to this multiple of the guided wavenumber.
    private const double HighestMode = 1.6;
    private const int MostModes = 1500;
    private const int WavesInRandomMode = 24;

    public static LoadedFeed Draw(Surface surface, double wavenumber, FeedLoading loading, Random random)
    {
        var layout = surface.Layout;
        var feeds = ((RadialFeeds)surface.FeedNetwork).Points;
        (double Start, double Length) Side(IEnumerable<double> coordinates)
        {
            var start = coordinates.Min() - (layout.Spacing * random.NextUniform(0.5, 1.5));
            return (start, coordinates.Max() + (layout.Spacing * random.NextUniform(0.5, 1.5)) - start);
        }

        var x = Side(layout.RadiatorX.Concat(feeds.Select(feed => feed.X)));
        var y = Side(layout.RadiatorY.Concat(feeds.Select(feed => feed.Y)));
        IEnumerable<double> Wavenumbers(double length) =>
            Enumerable
                .Range(0, 2 + (int)Math.Min(MostModes, HighestMode * wavenumber * length / Math.PI))
                .Select(order => order * Math.PI / length);
        var modes = (
            from kx in Wavenumbers(x.Length)
            from ky in Wavenumbers(y.Length)
            let k = double.Hypot(kx, ky)
            where k > 0
            orderby Math.Abs(k - wavenumber)
            select new Mode(
                loading.IsIrregular
                    ? RandomShape(k, random)
                    : (px, py) => Standing(kx, px - x.Start) * Standing(ky, py - y.Start),
                1 / new Complex(1, loading.CavityQ * ((wavenumber / k) - (k / wavenumber)))
            )
        )
            .Take(MostModes)
            .ToArray();
        Complex[][] shapes =
        [
            .. layout.RadiatorX.Zip(layout.RadiatorY, (px, py) =>
                Array.ConvertAll(modes, mode => (Complex)mode.Shape(px, py))
            ),
        ];
        var responses = Array.ConvertAll(modes, mode => mode.Response);
        var excited = Array.ConvertAll(shapes, shape => ComplexSpans.Multiply(shape, responses));
        var atFeeds = Array.ConvertAll(modes, mode => (Complex)feeds.Sum(feed => mode.Shape(feed.X, feed.Y)));
        var feeder = Array.ConvertAll(excited, wave => ComplexSpans.Dot(wave, atFeeds));
        var feederNorm = ComplexSpans.Norm(feeder);
        var ownWave = excited.Zip(shapes, (wave, shape) => ComplexSpans.Dot(wave, shape).Magnitude).Average();
        return new LoadedFeed(Array.ConvertAll(feeder, g => g / feederNorm), (n, m) =>
            ComplexSpans.Dot(excited[n], shapes[m]) / ownWave
        );
    }

    // Between open walls, with a mean square of 1.
    private static double Standing(double wavenumber, double position) =>
        wavenumber == 0 ? 1 : Math.Sqrt(2) * Math.Cos(wavenumber * position);

    // Berry's model of a chaotic cavity: plane waves of one wavenumber, in random directions and phases.
    private static Func<double, double, double> RandomShape(double wavenumber, Random random)
    {
        var waves = Enumerable
            .Range(0, WavesInRandomMode)
            .Select(_ =>
                (Direction: ComplexMath.Phasor(random.NextUniform(0, Math.Tau)), Phase: random.NextUniform(0, Math.Tau))
            )
            .ToArray();
        return (x, y) =>
            Math.Sqrt(2.0 / waves.Length)
            * waves.Sum(wave =>
                Math.Cos((wavenumber * ((wave.Direction.Real * x) + (wave.Direction.Imaginary * y))) + wave.Phase)
            );
    }

    private sealed record Mode(Func<double, double, double> Shape, Complex Response);
}
