using Hil.Calibration.Plans;
using Hil.Calibration.Results;
using Hil.Core.Surfaces;

namespace Hil.Bench.Calibrating;

/// <summary>When a calibration goes on beyond its plan, and how far.</summary>
internal static class PlanExtension
{
    // Where model error remains, the readings are doubled again only if the last doubling lowered the validation error
    // by this much. Chosen by judgement.
    private const double LeastGainDb = 1;

    // Model error remains when it is more than this share of the error, the rest being noise.
    private const double LeastMisfitShare = 0.5;

    /// <summary>Twice the rounds, or as many as the limit on readings allows. Null when that is no more.</summary>
    public static CalibrationPlan? Longer(CalibrationPlan plan, Surface surface)
    {
        var allowed = (long)plan.Settings.MostReadings * plan.Rounds / plan.ReadingCount;
        var rounds = (int)Math.Min(allowed, 2 * plan.Rounds);
        return rounds > plan.Rounds ? new CalibrationPlan(surface, plan.Settings with { Repeats = rounds }) : null;
    }

    /// <summary>
    /// Whether more readings should give a better fit: a richer model is possible within the limit on readings, or the
    /// last extension helped and left model error.
    /// </summary>
    /// <param name="before">The fit before the last extension, if there was one.</param>
    public static bool IsLikelyToImprove(SurfaceCalibration fit, SurfaceCalibration? before, PlanSettings settings)
    {
        var richerModelIsPossible = fit.Fits.Any(atFrequency =>
            atFrequency.Summary.ReadingsForRicherModel * fit.Fits.Count <= settings.MostReadings
        );
        var hasMisfit = fit.Fits.Any(atFrequency =>
            atFrequency.Summary is { MisfitShare: > LeastMisfitShare, NoiseEvidence: NoiseEvidence.Repeats }
        );
        var lastExtensionHelped = fit.ValidationNmseDb < before?.ValidationNmseDb - LeastGainDb;
        return richerModelIsPossible || (hasMisfit && lastExtensionHelped);
    }
}
