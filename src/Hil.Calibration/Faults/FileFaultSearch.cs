using System.Numerics;
using Hil.Calibration.Diagnosis;
using Hil.Calibration.Estimation;
using Hil.Calibration.Models;
using Hil.Calibration.Ranges;
using Hil.Core.Input;
using Hil.Core.Kernels;
using Hil.Core.Surfaces;
using static System.FormattableString;

namespace Hil.Calibration.Faults;

/// <summary>
/// Looks for faults of a measurement file, such as a wrong unit or readings out of step, before any physics is asked to
/// explain them. A fault is accepted when undoing it lets the simplest model explain much more.
/// </summary>
internal static class FileFaultSearch
{
    private const int MostCorrections = 3;

    // Coupling, however strong, has left the simplest model under a third of the variance on the surfaces tried.
    private const double PoorShare = 0.3;

    // The rest were chosen by judgement. A correction may leave this share of what was unexplained, or this ratio of it
    // when it needs fewer outliers or smaller errors of the table.
    private const double MostShareLeft = 0.6;
    private const double MostRatioIfSimpler = 1.1;
    private const int OutliersToRecover = 4;

    // A phase in radians may have been unwrapped over this many turns.
    private const int MostTurns = 4;

    // Keeps the logarithm of a power finite.
    private const double LeastPower = 1e-3;

    // The share of the residual that must follow the signal's level before a unit of level is doubted.
    private const double LevelShare = 0.1;
    private const double WorkAllowed = 6e11;

    public static CorrectedReadings Run(CorrectedReadings readings)
    {
        while (readings.Data.CanValidate && readings.Corrections.Count < MostCorrections)
        {
            if (Correct(readings) is not { } corrected)
            {
                break;
            }

            readings = corrected;
        }

        return readings;
    }

    private static CorrectedReadings? Correct(CorrectedReadings readings)
    {
        var best = readings;
        var asGiven = readings.Initial.UnexplainedShare;
        foreach (var correction in Hypotheses(readings).TakeWhile(_ => readings.Fitter.Work.Done < WorkAllowed))
        {
            var trial = readings.With(correction);

            var unexplained = trial.Initial.UnexplainedShare;
            var isBetter = unexplained < Math.Min(MostShareLeft * asGiven, best.Initial.UnexplainedShare);
            var isSimpler = IsSimpler(readings, trial, correction) && unexplained < MostRatioIfSimpler * asGiven;
            var isPreferred = isBetter || (isSimpler && best == readings);
            bool HasOtherCause() =>
                IsReversedInstead(trial, correction) || IsCompressedInstead(readings, trial, correction);
            if (isPreferred && !HasOtherCause())
            {
                best = trial;
            }
        }

        if (best == readings)
        {
            return null;
        }

        var fault = best.Corrections[^1].Fault;
        readings.Fitter.Work.Report(
            Invariant($"{best.Initial.ValidationDb,6:0.0} dB  corrected {EnumWords.Of(fault)}")
        );
        var isUnsure =
            fault == FileFault.Conjugated && new GuidedWaveFit(best.Initial.Model).Wave.Match < GuidedWaveFit.GoodMatch;
        if (!isUnsure)
        {
            return best;
        }

        const string Doubt =
            " Angles of the opposite sign would give the same readings, "
            + "and only a feed that is described correctly can tell the two apart.";
        return best with { Warnings = best.Warnings.SetItem(best.Warnings.Count - 1, best.Warnings[^1] + Doubt) };
    }

    // A short shift of rows is rejected as outliers, and wrong angles may be fitted as errors of the table. Neither
    // leaves more unexplained, so a correction counts too when it does away with those.
    private static bool IsSimpler(CorrectedReadings asGiven, CorrectedReadings trial, FileCorrection correction)
    {
        var isRealigned =
            correction.Fault == FileFault.OutOfStep && OutlierCount(trial) < OutlierCount(asGiven) - OutliersToRecover;
        return isRealigned || (HasLargeTableError(asGiven.Initial) && !HasLargeTableError(trial.Initial));
    }

    // A table that seems to be off by tens of degrees has more likely been misread.
    private static bool HasLargeTableError(FittedModel fitted)
    {
        var range = fitted.Model.Geometry();
        return new[] { RangeTerm.FirstZero, RangeTerm.FirstScale }.Any(term =>
            Math.Abs(range.Of(term)) > term.PriorDeviation()
        );
    }

    private static int OutlierCount(CorrectedReadings readings) =>
        readings.Initial.Noise.IsOutlier.Count(isOutlier => isOutlier);

    // Deep compression looks like halved decibels, so that unit must explain more than a compressing receiver does.
    private static bool IsCompressedInstead(
        CorrectedReadings asGiven,
        CorrectedReadings trial,
        FileCorrection correction
    )
    {
        if (correction.Fault != FileFault.DecibelsHalved)
        {
            return false;
        }

        var first = asGiven.Initial;
        var compressed = asGiven.Fitter.FitWithoutValidation(
            first.Model.WithForm(first.Form with { Bench = [BenchTerm.Compression] }),
            first.Noise
        );
        return compressed.UnexplainedShare < trial.Initial.UnexplainedShare;
    }

    // Conjugation looks like a surface turned by half a turn, but only one of the two has a wave that travels away from
    // the feed.
    private static bool IsReversedInstead(CorrectedReadings trial, FileCorrection correction) =>
        correction.Fault == FileFault.Conjugated
        && GuidedWaveFit.TravelsBackwards(
            trial.Initial.Model,
            Array.ConvertAll(trial.Initial.Model.Feeder.ToArray(), Complex.Conjugate)
        );

    private static IEnumerable<FileCorrection> Hypotheses(CorrectedReadings readings)
    {
        var data = readings.Data;
        var first = readings.Initial;
        if (RowShiftSearch.Find(first) is { } realignment)
        {
            yield return realignment;
        }

        var isPoor = first.UnexplainedShare > PoorShare;
        var predicted = first.Residuals.Predicted;
        Complex GainByLevel(int i) => predicted[i] * Math.Log(predicted[i].Power() + LeastPower);
        var followsLevel = BenchFaultScreening.ShareExplained(first, GainByLevel) > LevelShare;
        var thetas = Array.ConvertAll(data.Directions, direction => direction.Theta.Degrees);
        var widestPhi = data.Directions.Max(direction => Math.Abs(direction.Phi.Degrees));
        var doubtsAngles =
            !data.OneDirection
            && data.Mount == TableMount.ThetaPhi
            && (first.UnexplainedShare > PoorShare / 3 || HasLargeTableError(first));
        bool IsPossible(FileFault fault) =>
            fault switch
            {
                FileFault.Conjugated => isPoor && data.HasPhase && !data.OneDirection,
                FileFault.PhaseInRadians => data.HasPhase
                    && data.Values.All(z => Math.Abs(double.RadiansToDegrees(z.Phase)) <= MostTurns * Math.Tau),
                FileFault.DecibelsHalved or FileFault.DecibelsDoubled => followsLevel,
                FileFault.MagnitudeNotInDecibels => followsLevel && data.Values.All(z => z.Magnitude * data.Scale >= 1),
                FileFault.AnglesInRadians => doubtsAngles
                    && thetas.Max(Math.Abs) <= Math.PI / 2
                    && widestPhi <= Math.Tau,
                FileFault.ThetaFromPlane => doubtsAngles && thetas.Min() >= 0,
                FileFault.ThetaAndPhiExchanged or FileFault.AzimuthAndElevation => doubtsAngles
                    && widestPhi is > 0 and <= 90,
                _ => false,
            };
        foreach (var fault in Enum.GetValues<FileFault>().Where(IsPossible))
        {
            yield return new FileCorrection(fault);
        }

        if (first.UnexplainedShare < 2 * PoorShare)
        {
            yield break;
        }

        // Readings that are all out of step leave nothing to predict them with, so each shift needs a fit of its own.
        int[] shifts = data.HasPhase ? [1, -1, 2, -2] : [1, -1];
        foreach (var rows in shifts)
        {
            yield return new FileCorrection(FileFault.OutOfStep) { Shifts = [new(0, rows)] };
        }
    }
}
