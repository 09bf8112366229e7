using System.Numerics;
using Hil.Core.Randomness;
using Hil.Core.Scenarios;
using MathNet.Numerics;

namespace Hil.Core.Channels.Factories;

/// <summary>
/// Draws one link's clusters and rays, after section 7.5 of TR 38.901. In place of the standard's scaling constants,
/// the delays and angles are scaled until the link has the spreads that were drawn for it, the direct ray counted.
/// </summary>
internal sealed class ClusterGenerator
{
    private const int ClusterCount = 25;

    /// <summary>The standard leaves out clusters 25 dB below the strongest.</summary>
    private const double WeakestShare = 0.00316;

    /// <summary>The halvings in the search for the angles' scale, which leave it within a milliradian.</summary>
    private const int Bisections = 12;

    /// <summary>The rms spreads within one cluster, in degrees (table 7.5-6).</summary>
    private const double ApClusterAzimuthDegrees = 5;
    private const double UavClusterAzimuthDegrees = 8;
    private const double UavClusterZenithDegrees = 9;

    /// <summary>The rays' offsets in a cluster of unit spread (table 7.5-3), each taken with both signs.</summary>
    private static readonly double[] RayOffsets =
    [
        .. new[] { 0.0447, 0.1413, 0.2492, 0.3715, 0.5129, 0.6797, 0.8844, 1.1481, 1.5195, 2.1551 }.SelectMany(offset =>
            new[] { offset, -offset }
        ),
    ];

    private readonly LargeScaleParameters _link;
    private readonly Random _random;
    private readonly double[] _delays;

    /// <summary>Each cluster's share of the link's power. The direct ray has the rest.</summary>
    private readonly double[] _powers;

    private ClusterGenerator(LargeScaleParameters link, Random random)
    {
        _link = link;
        _random = random;

        // Delays are exponential, in units of the delay spread, and power falls with them. The standard's delay scaling
        // r_tau and its shadowing of each cluster depend on the line of sight.
        var delayScaling = link.HasLineOfSight ? 2.7 : 3.0;
        var shadowingDb = link.HasLineOfSight ? 4.0 : 3.0;
        double[] delays =
        [
            .. Enumerable.Range(0, ClusterCount).Select(_ => -delayScaling * Math.Log(1 - random.NextDouble())),
        ];
        double Power(double delay) =>
            Math.Exp(-delay * (delayScaling - 1) / delayScaling)
            * double.Exp10(shadowingDb * random.NextGaussian() / 10);
        var powers = Array.ConvertAll(delays, Power);
        var weakest = WeakestShare * powers.Max();
        int[] kept = [.. Enumerable.Range(0, ClusterCount).Where(c => powers[c] >= weakest)];
        var total = kept.Sum(c => powers[c]) * (1 + link.KFactor);
        _powers = Array.ConvertAll(kept, c => powers[c] / total);
        _delays = Array.ConvertAll(kept, c => delays[c]);
    }

    /// <summary>Draws every ray of one link but the direct one.</summary>
    /// <param name="toUav">From the AP.</param>
    public static FactoryEcho[] Echoes(LargeScaleParameters link, Vector3D toUav, Random random) =>
        new ClusterGenerator(link, random).Rays(toUav.Unit());

    private FactoryEcho[] Rays(Vector3D toUav)
    {
        // Within a cluster the zenith spread at the AP is 3/8 of the typical link's.
        var apZenithDegrees = 3.0 / 8 * double.Exp10(_link.HasLineOfSight ? 1.35 : 1.2);
        var atAp = Directions(
            toUav,
            (_link.ApZenithSpread, apZenithDegrees),
            (_link.ApAzimuthSpread, ApClusterAzimuthDegrees)
        );
        var atUav = Directions(
            toUav * -1,
            (_link.UavZenithSpread, UavClusterZenithDegrees),
            (_link.UavAzimuthSpread, UavClusterAzimuthDegrees)
        );
        var delayScale = _link.DelaySpread / Math.Max(RmsSpread(_delays), 1e-9);
        var echoes = new FactoryEcho[atAp.Length];
        for (var r = 0; r < echoes.Length; r++)
        {
            var cluster = r / RayOffsets.Length;
            var strength = Math.Sqrt(_powers[cluster] / RayOffsets.Length);
            var amplitude = Complex.FromPolarCoordinates(strength, _random.NextUniform(0, Math.Tau));
            echoes[r] = new FactoryEcho(amplitude, atAp[r], atUav[r], delayScale * _delays[cluster]);
        }

        return echoes;
    }

    /// <summary>A unit vector for each ray, scattered about the direct one with these spreads.</summary>
    private Vector3D[] Directions(
        Vector3D direct,
        (double Link, double ClusterDegrees) zenithSpread,
        (double Link, double ClusterDegrees) azimuthSpread
    )
    {
        var zenith = Math.Acos(Math.Clamp(direct.Z, -1, 1));
        var azimuth = Math.Atan2(direct.Y, direct.X);

        // A zenith angle that passes a pole comes back from it; an azimuth goes round.
        static double Fold(double angle) => Math.Abs(Math.IEEERemainder(angle, Math.Tau));
        var zeniths = Offsets(zenithSpread, offset => Fold(zenith + offset) - zenith);
        var azimuths = Offsets(azimuthSpread, offset => Math.IEEERemainder(offset, Math.Tau));
        return
        [
            .. zeniths.Zip(azimuths, (zenithOffset, azimuthOffset) =>
                Vector3D.FromAngles(Fold(zenith + zenithOffset), azimuth + azimuthOffset)
            ),
        ];
    }

    /// <summary>Each ray's angle from the direct one. A strong direct ray limits the spread that can be had.</summary>
    private double[] Offsets((double Link, double ClusterDegrees) spread, Func<double, double> wrap)
    {
        var withinCluster = Math.Min(double.DegreesToRadians(spread.ClusterDegrees), spread.Link);
        var wanted = Math.Sqrt((spread.Link * spread.Link) - (_powers.Sum() * withinCluster * withinCluster));
        var centres = Array.ConvertAll(_powers, _ => _random.NextGaussian());
        var low = 0.0;
        var high = Math.PI;
        for (var i = 0; i < Bisections; i++)
        {
            var scale = (low + high) / 2;
            var isTooNarrow = RmsSpread(Array.ConvertAll(centres, centre => wrap(scale * centre))) < wanted;
            low = isTooNarrow ? scale : low;
            high = isTooNarrow ? high : scale;
        }

        IEnumerable<double> Around(double centre) =>
            RayOffsets.SelectPermutation(_random).Select(offset => (high * centre) + (withinCluster * offset));
        return [.. centres.SelectMany(Around)];
    }

    /// <summary>The power-weighted rms spread of a value for each cluster, with the direct ray at 0.</summary>
    private double RmsSpread(double[] values)
    {
        var mean = 0.0;
        var square = 0.0;
        for (var c = 0; c < values.Length; c++)
        {
            mean += _powers[c] * values[c];
            square += _powers[c] * values[c] * values[c];
        }

        return Math.Sqrt(Math.Max(0, square - (mean * mean)));
    }
}
