using Hil.Core.Channels;
using static System.FormattableString;

namespace Hil.Core.Scenarios;

/// <summary>Warns of what a scenario may contain but its author seldom means.</summary>
internal static class HallWarnings
{
    /// <summary>A warning if any AP has UAVs behind it at the start, where it cannot hear them directly.</summary>
    public static string? BehindSurfaces(Scenario scenario)
    {
        var links = HallChannel.At(scenario, TimeSpan.Zero).Links;
        var affectedAps = links.Index().Where(ap => ap.Item.Any(link => link.IsBehind)).ToArray();
        if (affectedAps.Length == 0)
        {
            return null;
        }

        var uav = Array.FindIndex(affectedAps[0].Item, link => link.IsBehind);
        var count = affectedAps.Sum(ap => ap.Item.Count(link => link.IsBehind));
        return Invariant(
                $"uav[{uav}] is behind the surface of ap[{affectedAps[0].Index}], which does not hear it directly"
            )
            + (count > 1 ? Invariant($"; so are {count - 1} more links. ") : ". ")
            + "A surface faces down unless its [[ap]] table sets facing.";
    }
}
