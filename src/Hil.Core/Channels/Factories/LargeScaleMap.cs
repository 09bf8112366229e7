using Hil.Core.Scenarios;
using MathNet.Numerics;

namespace Hil.Core.Channels.Factories;

/// <summary>
/// Gives the large-scale parameters of the link from any place to one AP, by table 7.5-6 of 3GPP TR 38.901. Each is
/// log-normal, and is correlated in space so that neighbouring UAVs get similar values.
/// </summary>
internal sealed class LargeScaleMap(IndoorFactory factory, Vector3D ap, double gigahertz, Random random)
{
    private const double KFactorDeviationDb = 8;

    /// <summary>The standard's correlations between the K-factor and two of the spreads.</summary>
    private const double KFactorWithDelaySpread = -0.7;
    private const double KFactorWithAzimuthSpread = -0.5;

    /// <summary>The standard's limits on the spreads.</summary>
    private const double MaxAzimuthDegrees = 104;
    private const double MaxZenithDegrees = 52;

    private readonly SpatialGaussian _lineOfSight = new(random);
    private readonly SpatialGaussian _kFactor = new(random);
    private readonly SpatialGaussian _shadowing = new(random);
    private readonly SpatialGaussian _delay = new(random);
    private readonly SpatialGaussian _apAzimuth = new(random);
    private readonly SpatialGaussian _apZenith = new(random);
    private readonly SpatialGaussian _uavAzimuth = new(random);
    private readonly SpatialGaussian _uavZenith = new(random);

    public LargeScaleParameters At(Vector3D uav)
    {
        var probability = factory.LineOfSightProbability(ap, uav);
        // The normal tail probability of a standard normal value is uniform from 0 to 1.
        var uniform = SpecialFunctions.Erfc(_lineOfSight.At(uav) / Math.Sqrt(2)) / 2;
        return uniform < probability ? WithLineOfSight(uav) : WithoutLineOfSight(uav);
    }

    /// <summary>From two independent standard normal values, one with the given correlation to the second.</summary>
    private static double Correlated(double own, double other, double correlation) =>
        (correlation * other) + (Math.Sqrt(1 - (correlation * correlation)) * own);

    private static double Azimuth(double lgDegrees) =>
        double.DegreesToRadians(Math.Min(double.Exp10(lgDegrees), MaxAzimuthDegrees));

    private static double Zenith(double lgDegrees) =>
        double.DegreesToRadians(Math.Min(double.Exp10(lgDegrees), MaxZenithDegrees));

    private LargeScaleParameters WithLineOfSight(Vector3D uav)
    {
        var lgFrequency = Math.Log10(1 + gigahertz);
        var kFactor = _kFactor.At(uav);
        var delay = Correlated(_delay.At(uav), kFactor, KFactorWithDelaySpread);
        var apAzimuth = Correlated(_apAzimuth.At(uav), kFactor, KFactorWithAzimuthSpread);
        var uavAzimuthDeviation = 0.2 + (0.12 * lgFrequency);
        return new LargeScaleParameters
        {
            HasLineOfSight = true,
            KFactor = double.Exp10((factory.KFactorDb + (KFactorDeviationDb * kFactor)) / 10),
            ShadowingDb = 4 * _shadowing.At(uav),
            DelaySpread = double.Exp10(-7.25 + (0.15 * delay)),
            ApAzimuthSpread = Azimuth(1.56 + (0.25 * apAzimuth)),
            ApZenithSpread = Zenith(1.35 + (0.35 * _apZenith.At(uav))),
            UavAzimuthSpread = Azimuth(1.78 - (0.18 * lgFrequency) + (uavAzimuthDeviation * _uavAzimuth.At(uav))),
            UavZenithSpread = Zenith(1.5 - (0.2 * lgFrequency) + (0.35 * _uavZenith.At(uav))),
        };
    }

    private LargeScaleParameters WithoutLineOfSight(Vector3D uav)
    {
        var isSparse = factory.Clutter == Clutter.Sparse;
        return new LargeScaleParameters
        {
            HasLineOfSight = false,
            KFactor = 0,
            ShadowingDb = (isSparse ? 5.9 : 4) * _shadowing.At(uav),
            DelaySpread = double.Exp10((isSparse ? -7.21 : -7.26) + (0.19 * _delay.At(uav))),
            ApAzimuthSpread = Azimuth(1.57 + (0.2 * _apAzimuth.At(uav))),
            ApZenithSpread = Zenith(1.2 + (0.55 * _apZenith.At(uav))),
            UavAzimuthSpread = Azimuth(1.72 + (0.3 * _uavAzimuth.At(uav))),
            UavZenithSpread = Zenith(1.45 - (0.13 * Math.Log10(1 + gigahertz)) + (0.45 * _uavZenith.At(uav))),
        };
    }
}
