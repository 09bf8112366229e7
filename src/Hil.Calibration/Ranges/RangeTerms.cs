using System.Collections.Immutable;
using Hil.Calibration.Models;
using Hil.Core.Surfaces;

namespace Hil.Calibration.Ranges;

/// <summary>What is known of each <see cref="RangeTerm"/> before the readings.</summary>
internal static class RangeTerms
{
    // Fewer directions cannot tell the table's angles from the feeder, or three offsets from a free phase at each.
    private const int DirectionsForAngles = 3;
    private const int DirectionsForPhases = 8;

    // Directions times radiators. The derivatives of every wave are kept.
    private const int MostWaves = 1_000_000;

    // An axis that moves less than this stands still.
    private const double LeastTravelDegrees = 1;

    /// <summary>The standard deviation of its prior, in its own unit. These were chosen by judgement.</summary>
    public static double PriorDeviation(this RangeTerm term) =>
        term switch
        {
            RangeTerm.DistanceError or RangeTerm.OffsetX or RangeTerm.OffsetY or RangeTerm.OffsetZ => 0.05,
            RangeTerm.Curvature => 3,
            RangeTerm.SourceExponent => 6,
            RangeTerm.FirstZero or RangeTerm.SecondZero => 10,
            RangeTerm.FirstCable or RangeTerm.SecondCable => 2,
            _ => 0.2,
        };

    /// <summary>Whether it changes nothing but each direction's phase, when the source is far.</summary>
    public static bool IsPhaseOnly(this RangeTerm term) =>
        term
            is RangeTerm.OffsetX
                or RangeTerm.OffsetY
                or RangeTerm.OffsetZ
                or RangeTerm.FirstCable
                or RangeTerm.SecondCable;

    /// <summary>
    /// Whether it is kept even when it cannot be told from zero, because the far field depends on it.
    /// </summary>
    public static bool IsAlwaysKept(this RangeTerm term) => term is RangeTerm.DistanceError or RangeTerm.SourceExponent;

    /// <summary>The terms that these readings could show.</summary>
    public static ImmutableSortedSet<RangeTerm> ObservableIn(FitData data)
    {
        var waves = (long)data.Directions.Length * data.Surface.Layout.RadiatorCount;
        if (data.Directions.Length < DirectionsForAngles || waves > MostWaves)
        {
            return [];
        }

        var axes = Array.ConvertAll(data.Directions, direction => data.Mount.AxesOf(direction));
        var firstTurns = axes.Max(angles => angles.First) - axes.Min(angles => angles.First) > LeastTravelDegrees;
        var secondTurns = axes.Max(angles => angles.Second) - axes.Min(angles => angles.Second) > LeastTravelDegrees;
        var showsPhases =
            data.HasPhase
            && data.GroupCount < data.Directions.Length / 2
            && data.Directions.Length >= DirectionsForPhases;
        var isNear = data.ReferenceDistance is not null;
        bool IsShown(RangeTerm term) =>
            term switch
            {
                RangeTerm.DistanceError or RangeTerm.SourceExponent => isNear,
                RangeTerm.Curvature => !isNear,
                RangeTerm.OffsetX or RangeTerm.OffsetY or RangeTerm.OffsetZ => showsPhases || isNear,
                RangeTerm.FirstScale => firstTurns,
                RangeTerm.SecondScale => secondTurns,
                RangeTerm.FirstCable => firstTurns && showsPhases,
                RangeTerm.SecondCable => secondTurns && showsPhases,
                _ => true,
            };
        return [.. Enum.GetValues<RangeTerm>().Where(IsShown)];
    }
}
