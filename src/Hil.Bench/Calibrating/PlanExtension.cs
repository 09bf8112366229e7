using Hil.Calibration.Plans;
using Hil.Calibration.Results;
using Hil.Core.Surfaces;

namespace Hil.Bench.Calibrating;

/// <summary>When a calibration goes on beyond its plan, and how far.</summary>
internal static class PlanExtension
{
    // What doubling the readings must have gained in validation, for misfit that remains to be worth another doubling.
    private const double LeastGainDb = 1;

    /// <summary>Twice the rounds, or as many as the limit on readings allows. Null when that is no more.</summary>
    public static CalibrationPlan? Longer(CalibrationPlan plan, Surface surface)
    {
        var allowed = (long)plan.Settings.MostReadings * plan.Rounds / plan.ReadingCount;
        var rounds = (int)Math.Min(allowed, 2 * plan.Rounds);
        return rounds > plan.Rounds ? new CalibrationPlan(surface, plan.Settings with { Repeats = rounds }) : null;
    }

    /// <summary>Whether a richer model is within reach, or the last extension found one and left misfit.</summary>
    /// <param name="before">The fit before the last extension, if there was one.</param>
    public static bool Pays(SurfaceCalibration fit, SurfaceCalibration? before, PlanSettings settings)
    {
        var isWithinReach = fit.Fits.Any(one =>
            one.Summary.ReadingsForRicherModel * fit.Fits.Count <= settings.MostReadings
        );
        var hasMisfit = fit.Fits.Any(one =>
            one.Summary is { MisfitShare: > 0.5, NoiseEvidence: NoiseEvidence.Repeats }
        );
        return isWithinReach || (hasMisfit && fit.ValidationNmseDb < before?.ValidationNmseDb - LeastGainDb);
    }
}
