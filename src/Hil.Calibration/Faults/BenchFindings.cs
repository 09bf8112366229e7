using System.Numerics;
using Hil.Calibration.Estimation;
using Hil.Calibration.Measurements;
using Hil.Calibration.Models;
using Hil.Calibration.Validation;
using Hil.Core.Kernels;
using static System.FormattableString;

namespace Hil.Calibration.Faults;

/// <summary>The faults of the bench that a fit found, in words.</summary>
internal static class BenchFindings
{
    // Smaller effects are fitted and not worth a warning.
    private const double LeastDecibels = 0.1;
    private const double LeastMemory = 0.005;
    private const double LeastAmongMisfit = 0.5;

    /// <param name="misfit">Null without validation.</param>
    public static IEnumerable<string> Warnings(Estimate estimate, ResidualMisfit? misfit, string powerUnit)
    {
        var model = estimate.Model;
        var data = estimate.Data;
        Complex[] Values(BenchTerm term) => model.Values[model.Layout.Bench(term)];
        var emptiest = data.Samples.Min(sample => sample.Fill);
        var fullest = data.Samples.Max(sample => sample.Fill);
        var sag =
            BenchEffects.Sag(Values(BenchTerm.SupplySag), fullest)
            / BenchEffects.Sag(Values(BenchTerm.SupplySag), emptiest);
        // Among other misfit, a small change with the fill is more likely a part of that.
        var isInDoubt = misfit is { IsEvident: true };
        if (Decibels.OfAmplitude(sag) < -(isInDoubt ? LeastAmongMisfit : LeastDecibels))
        {
            yield return Invariant($"Every element's response falls by {-Decibels.OfAmplitude(sag):0.00} ")
                + Invariant($"dB from {emptiest * 100:0}% to {fullest * 100:0}% of the elements on, ")
                + "as when the supply sags under load. Predictions include "
                + "it; check the supply's voltage with all elements on."
                + (isInDoubt ? " Coupling that the model lacks could also cause it." : "");
        }

        if (misfit is { ShowsEcho: true })
        {
            yield return "Each direction follows the patterns in a way of its own, as under a room's echo. "
                + "The prediction error allows for it; look for a reflecting wall, table or stand.";
        }

        var strongest = estimate.Residuals.Predicted.Max(z => z.Power());
        var gain = BenchEffects.Compression(Values(BenchTerm.Compression), strongest);
        if (Complex.Log(gain).Magnitude * 20 / Math.Log(10) > LeastDecibels)
        {
            yield return "The receiver is not linear: at the strongest reading its gain is off by "
                + Invariant(
                    $"{Decibels.OfAmplitude(gain):0.00} dB and {double.RadiansToDegrees(gain.Phase):0.0} degrees, "
                )
                + "as under compression. Predictions are those of a linear "
                + "receiver; lower the source's power or add attenuation.";
        }

        if (Values(BenchTerm.PowerFloor) is [{ Real: > 0.01 } floor])
        {
            yield return "The powers stand on a noise floor at "
                + Invariant($"{Decibels.OfPower(floor.Real * data.Scale * data.Scale):0.0} ")
                + Invariant($"{powerUnit}, which predictions include. ")
                + "Raise the source's power or narrow the receiver's bandwidth.";
        }

        if (Values(BenchTerm.Memory) is [{ Magnitude: > LeastMemory } memory])
        {
            yield return Invariant($"Each reading holds {memory.Magnitude * 100:0.#}% of ")
                + "the one before, so the readings lag their patterns. "
                + "Predictions are for a settled surface; wait longer after "
                + "each pattern, and switch off averaging across sweeps.";
        }

        if (StaleOutliers(estimate) is > 2 and var stale)
        {
            yield return Invariant($"{stale} rejected readings are out of step: they are those of the ")
                + "pattern before. Look for a stale buffer or a pattern that was not latched.";
        }
    }

    private static int StaleOutliers(Estimate estimate)
    {
        var residuals = estimate.Residuals;
        bool IsStale(int i) =>
            estimate.Noise.IsOutlier[i]
            && estimate.Data.Residual(i, residuals.Predicted[i - 1]).Power() < 4 * estimate.Noise.Variances[i];
        var stale = Enumerable.Range(1, estimate.Data.Count - 1).Count(IsStale);
        return 2 * stale > estimate.Noise.IsOutlier.Count(isOutlier => isOutlier) ? stale : 0;
    }
}
