using Hil.Core.Input;
using Hil.Core.Surfaces;
using Hil.Core.Surfaces.Feeds;
using static System.FormattableString;

namespace Hil.SimulatedDevices.Physics.Surfaces;

/// <summary>How elements that are on load the wave that feeds the others. By default they do not.</summary>
internal sealed record FeedLoading
{
    /// <summary>The matrices grow with the square of this.</summary>
    public const int MaxRadiators = 1024;

    /// <summary>The share of the guided power that one weakly coupled element takes when it is on.</summary>
    public double Strength { get; init; }

    /// <summary>|Gamma| at the far end of each row's waveguide. The fed end reflects a quarter of that.</summary>
    public double EndReflection { get; init; } = 0.3;

    /// <summary>The quality factor of the plate that radial feeds excite.</summary>
    public double CavityQ { get; init; } = 15;

    /// <summary>Whether that plate has no regular shape, and so random modes.</summary>
    public bool IsIrregular { get; init; }

    /// <summary>These with whatever the table sets.</summary>
    public FeedLoading Override(TomlSection table, Surface surface)
    {
        var entry = table["loading"];
        var strength = entry?.Number(0, 0.5);
        if (strength > 0 && !CanBeLoaded(surface))
        {
            throw entry!.Error(Invariant($"needs a guided feed and at most {MaxRadiators} radiators"));
        }

        return new()
        {
            Strength = strength ?? Strength,
            EndReflection = table["end_reflection"]?.Number(0, 0.95) ?? EndReflection,
            CavityQ = table["cavity_q"]?.Number(1, 1000) ?? CavityQ,
            IsIrregular = table["irregular_cavity"]?.Flag() ?? IsIrregular,
        };
    }

    private static bool CanBeLoaded(Surface surface) =>
        surface.FeedNetwork is not HornFeed && surface.Layout.RadiatorCount <= MaxRadiators;
}
