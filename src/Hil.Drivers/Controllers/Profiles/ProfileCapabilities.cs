using Hil.Core.Input;
using UnitsNet;
using static System.FormattableString;

namespace Hil.Drivers.Controllers.Profiles;

/// <summary>What a profiled board can do within the bench's limits. Such a board keeps no limit itself.</summary>
internal static class ProfileCapabilities
{
    /// <summary>The capabilities that follow from a profile and the limits.</summary>
    /// <exception cref="InputException">A limit cannot be kept.</exception>
    public static ControllerCapabilities Of(ControllerProfile profile, string device, SafetyLimits limits)
    {
        var surface = profile.Surface;
        if (limits.Slew is not null && surface.WireLevels > 2)
        {
            throw new InputException(
                $"{device}: the slew limit cannot be kept, since a profiled board goes to each level at once; "
                    + "remove it if the board limits its own slew."
            );
        }

        return new ControllerCapabilities(surface.Rows, surface.Columns, surface.WireLevels)
        {
            HighestLevel = HighestLevel(profile, device, limits),
            FullScale = ElectricPotential.FromVolts(profile.FullScaleVolts ?? 0),
            Settling = profile.Settling,
            CanReadBack = profile.ReadBackReply is not null,
            Caveat = CaveatOf(profile),
        };
    }

    private static int HighestLevel(ControllerProfile profile, string device, SafetyLimits limits)
    {
        var top = profile.Surface.WireLevels - 1;
        var isOnOffOnly = top == 1 && profile.FullScaleVolts is null;
        if (limits.Bias is not { Volts: var limit } || limit >= profile.FullScaleVolts || isOnOffOnly)
        {
            return top;
        }

        if (profile.FullScaleVolts is not { } fullScale)
        {
            throw new InputException(
                Invariant($"{device}: the bias limit of {limit} V cannot be kept until ")
                    + Invariant($"{profile.Source} gives full_scale, the bias at the top level.")
            );
        }

        if (top > 1 && !IsEvenlySpaced(profile.Levels.Codes))
        {
            throw new InputException(
                Invariant($"{device}: the bias limit of {limit} V cannot be kept, since the codes in ")
                    + Invariant($"{profile.Source} are not evenly spaced; list only those within the limit.")
            );
        }

        var highest = (int)((decimal)limit * top / (decimal)fullScale);
        if (highest == 0)
        {
            throw new InputException(
                Invariant(
                    $"{device}: the bias limit of {limit} V allows only level 0; level 1 takes {fullScale / top:G4} V."
                )
            );
        }

        return highest;
    }

    private static bool IsEvenlySpaced(int[] codes) =>
        codes.Zip(codes.Skip(1), (first, second) => second - first).Distinct().Count() == 1;

    private static string CaveatOf(ControllerProfile profile)
    {
        const string NoWatchdog = "its pattern stays on if hil is killed";
        if (profile.ReadBackReply is not null)
        {
            return $"it has no watchdog, so {NoWatchdog}.";
        }

        var isChecked =
            profile.Frame.Has(FramePartKind.Checksum) || profile.Acknowledgement?.Has(FramePartKind.Levels) == true;
        var unseen = (profile.Acknowledgement, isChecked) switch
        {
            (null, _) => "a lost, late or damaged frame, or a restart,",
            (_, false) => "a damaged frame or a silent restart",
            _ => "a silent restart",
        };
        return $"it cannot confirm a pattern, so {unseen} shows only if it changes a reference reading, "
            + $"and {NoWatchdog}.";
    }
}
