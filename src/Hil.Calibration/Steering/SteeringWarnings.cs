using Hil.Calibration.Measurements;
using Hil.Calibration.Results;
using Hil.Core.Scenarios;
using Hil.Core.Surfaces;
using UnitsNet;
using static System.FormattableString;

namespace Hil.Calibration.Steering;

/// <summary>
/// Says what a designed pattern does not meet, and where its calibration is used beyond what was measured.
/// </summary>
internal static class SteeringWarnings
{
    public const string Uncalibrated =
        "There is no calibration, so the pattern and its levels are those of the drawing. "
        + "A real surface may point elsewhere and lose several dB; calibrate it.";

    // A direction this close to a measured one counts as measured.
    private const double MeasuredWithinDeg = 0.6;

    // Twelve directions over a cone of 60 degrees lie about 30 degrees apart.
    private const double ScannedWithinDeg = 25;

    // A real pattern's mirror lobe is as strong as its beam, so only a lobe clearly above it is named.
    private const double StrongerLobeDb = 1;

    public static IEnumerable<string> Of(SteeredPattern result, SteeringModel model) =>
        model.Fit is { } fit
            ? [.. OfFit(fit, result.Request), .. NotMet(result), .. Extrapolations(fit, result)]
            : [Uncalibrated, .. NotMet(result)];

    public static string Describe(Direction direction) =>
        Invariant($"theta {Rounded(direction.Theta)}, phi {Rounded(direction.Phi)}");

    // Adding zero turns -0 into 0.
    private static double Rounded(Angle angle) => Math.Round(angle.Degrees, 2) + 0.0;

    private static IEnumerable<string> OfFit(FrequencyFit fit, BeamRequest request)
    {
        foreach (var warning in fit.Summary.Warnings)
        {
            yield return warning;
        }

        if (request.HighestLevel > fit.Summary.HighestLevel)
        {
            yield return Invariant($"No level above {fit.Summary.HighestLevel} was calibrated, so none is used.");
        }

        if (request.SidelobeCeilingDb is not null && fit.Directions.Count < FrequencyFit.DirectionsToGeneralise)
        {
            yield return "Too few directions were calibrated for the predicted sidelobes to be sure. "
                + "Calibrate on a turntable.";
        }
    }

    private static IEnumerable<string> NotMet(SteeredPattern result)
    {
        var request = result.Request;
        foreach (var (toward, levelDb) in request.Nulls.Zip(result.NullsDb))
        {
            var depthDb = result.BeamsDb.Min() - levelDb;
            if (depthDb < request.NullDepthDb)
            {
                yield return Invariant($"The null at {Describe(toward)} is only {depthDb:0.0} dB below the beam ")
                    + Invariant($"at {Describe(request.Beams[0])}, not {request.NullDepthDb:0.#} dB.");
            }
        }

        if (result.SidelobeDb > request.SidelobeCeilingDb)
        {
            yield return "The sidelobes of the beam "
                + Invariant($"at {Describe(request.Beams[0])} reach {result.SidelobeDb:0.0} dB, ")
                + Invariant($"above the ceiling of {request.SidelobeCeilingDb:0.#} dB.");
        }

        var excessDb = Decibels.OfPower(result.Peak?.Power ?? 0) - result.BeamsDb.Max();
        if (excessDb > StrongerLobeDb)
        {
            yield return Invariant($"The pattern peaks at {Describe(result.Peak!.Direction)}, ")
                + Invariant($"{excessDb:0.0} dB above the beam at {Describe(request.Beams[0])}.");
        }
    }

    private static IEnumerable<string> Extrapolations(FrequencyFit fit, SteeredPattern result)
    {
        var request = result.Request;
        var sureDepthDb = result.BeamsDb.Min() - result.ErrorDb;
        if (request.Nulls.Count > 0 && sureDepthDb < request.NullDepthDb)
        {
            yield return Invariant($"The calibration's stated error is only {sureDepthDb:0} dB below the beam, ")
                + "so the real nulls may be no deeper. Calibrate with more readings or more power.";
        }

        if (result.SidelobeDb is not null && sureDepthDb < -request.SidelobeCeilingDb)
        {
            yield return Invariant($"The calibration's stated error is only {sureDepthDb:0} dB below the beam, ")
                + "so the real sidelobes may pass the ceiling.";
        }

        var isScan = fit.Directions.Count >= FrequencyFit.DirectionsToGeneralise;
        foreach (var toward in request.Beams.Concat(request.Nulls))
        {
            var distance = fit.Directions.Min(measured => DegreesBetween(measured, toward));
            if (isScan && distance > ScannedWithinDeg)
            {
                yield return Invariant($"The direction {Describe(toward)} is {distance:0} degrees ")
                    + "from the nearest that was calibrated, so the stated error may not hold there.";
            }
            else if (!isScan && distance > MeasuredWithinDeg)
            {
                yield return NotMeasured(fit);
                yield break;
            }
        }
    }

    private static string NotMeasured(FrequencyFit fit)
    {
        var first = fit.Directions[0];
        if (fit.Directions.Any(measured => DegreesBetween(measured, first) > MeasuredWithinDeg))
        {
            return Invariant($"Only {fit.Directions.Count} directions were calibrated, ")
                + "and the stated error does not hold at others. Calibrate at 30 or more, or measure the pattern.";
        }

        return fit.Summary.HasPhase
            ? $"Only {Describe(first)} was calibrated. One direction cannot tell coupling and leakage from the feeder, "
                + "so elsewhere the levels are estimates and nulls may be shallow."
            : $"Only powers at {Describe(first)} were calibrated. "
                + "They leave a conjugation open, which the drawing's feed settled; "
                + "if it did so wrongly, beams and nulls are mirrored about that direction. Measure the pattern.";
    }

    private static double DegreesBetween(Direction first, Direction second)
    {
        static Vector3D Unit(Direction direction) =>
            Vector3D.FromAngles(direction.Theta.Radians, direction.Phi.Radians);
        return double.RadiansToDegrees(Math.Acos(Math.Clamp(Unit(first).Dot(Unit(second)), -1, 1)));
    }
}
