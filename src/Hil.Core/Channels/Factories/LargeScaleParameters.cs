namespace Hil.Core.Channels.Factories;

/// <summary>
/// One link's large-scale parameters, as 3GPP TR 38.901 names them. Spreads are rms values, in seconds and radians.
/// </summary>
internal sealed record LargeScaleParameters
{
    public required bool HasLineOfSight { get; init; }

    /// <summary>As a power ratio; 0 without line of sight.</summary>
    public required double KFactor { get; init; }

    public required double ShadowingDb { get; init; }

    public required double DelaySpread { get; init; }

    public required double ApAzimuthSpread { get; init; }

    public required double ApZenithSpread { get; init; }

    public required double UavAzimuthSpread { get; init; }

    public required double UavZenithSpread { get; init; }
}
