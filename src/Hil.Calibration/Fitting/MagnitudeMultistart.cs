using System.Numerics;
using Hil.Calibration.Diagnosis;
using Hil.Calibration.Estimation;
using Hil.Calibration.Models;
using Hil.Core.Kernels;
using Hil.Core.Randomness;
using MathNet.Numerics.Statistics;

namespace Hil.Calibration.Fitting;

/// <summary>
/// Fits the simplest model to readings without phase. That is phase retrieval, which has local minima, so it is run
/// from several starts until two agree.
/// </summary>
internal static class MagnitudeMultistart
{
    // All constants here were chosen by judgement.
    private const int FewestStarts = 2;
    private const int MostStarts = 16;
    private const double WorkOnStarts = 3e11;
    private const int RoughSteps = 12;

    // Two starts agree when their errors are within this ratio. That ends the search if the error is below this share
    // of the readings' variance, or from this attempt on.
    private const double AgreeingRatio = 1.05;
    private const double DeepMinimumShare = 0.03;
    private const int LateAttempt = 11;

    // A reading is clipped at this many times the typical amplitude.
    private const double MostAmplitude = 6;

    // The power of the whole starting feeder. Beside a strong leakage it is a multiple of the readings' variance.
    private const double FeederPower = 2;
    private const double FeederPowerOverVariance = 8;

    // A start from the nominal feeder has a random part this many times weaker.
    private const double NominalOverRandomPower = 100;

    public static FittedModel Fit(SurfaceModel blank, ModelFitter fitter)
    {
        var data = blank.Data;
        List<FittedModel> fits = [];
        for (var attempt = 0; attempt < MostStarts; attempt++)
        {
            if (attempt >= FewestStarts && fitter.Work.Done >= WorkOnStarts)
            {
                break;
            }

            var start = Start(blank, attempt);
            var errors = new Residuals(start, 1, fitter.Work).Errors;
            var noise = NoiseFit.Uniform(data.Count, errors.Average(error => error.Power()) + NoiseFit.Floor);
            var rough = fitter.FitWithoutValidation(start, noise, RoughSteps);
            fits.Add(fitter.FitWithoutValidation(rough.Model.WithForm(rough.Form), rough.Noise));
            fits.Sort((first, second) => TrimmedError(first).CompareTo(TrimmedError(second)));
            if (HasFoundGlobalMinimum(fits, attempt))
            {
                break;
            }
        }

        var best = fits[0].Model;
        if (data.OneDirection)
        {
            // The readings cannot tell a model from its conjugate, so the one more like a guided wave is taken.
            best = new[] { best, best.Conjugate() }.MaxBy(model => new GuidedWaveFit(model).Wave.Match)!;
        }

        return fitter.Fit(best.WithForm(best.Form), fits[0].Noise);
    }

    private static bool HasFoundGlobalMinimum(List<FittedModel> bestFirst, int attempt)
    {
        var data = bestFirst[0].Data;

        // With more than two levels, both senses of a phase shifter are tried first.
        if (attempt < (data.Levels.Length > 2 ? 3 : 2))
        {
            return false;
        }

        var leastError = TrimmedError(bestFirst[0]);
        var twoAgree = TrimmedError(bestFirst[1]) < AgreeingRatio * leastError;
        var isDeep = leastError < DeepMinimumShare * data.Values.Select(value => value.Real).Variance();
        return twoAgree && (isDeep || attempt >= LateAttempt);
    }

    // The mean squared residual without the largest tenth.
    private static double TrimmedError(FittedModel fitted)
    {
        var squares = fitted.Residuals.Errors.Select(error => error.Power()).Order();
        return squares.Take(fitted.Data.Count * 9 / 10).Average() + NoiseFit.Floor;
    }

    // The nominal feeder first, then random ones. Every other start has a leakage that outweighs the surface, and some
    // have the curve of a phase shifter or of a resonator.
    private static SurfaceModel Start(SurfaceModel blank, int attempt)
    {
        var data = blank.Data;
        var isPhaseShifter = data.Levels.Length > 2 && attempt % 8 is (2 or 3);
        var isResonator = attempt >= 4 && attempt % 4 >= 2;
        var hasStrongLeakage = attempt % 2 == 1 && !isPhaseShifter;
        var isNominal = attempt < 2 || (isPhaseShifter && attempt < 4);

        var random = SeededRandom.Create(attempt, "power start");
        var start = blank with { Values = [.. blank.Values] };
        var (mean, variance) = data.Values.Select(value => Math.Min(value.Real, MostAmplitude)).MeanVariance();
        var power = (hasStrongLeakage ? FeederPowerOverVariance * variance : FeederPower) / data.Elements;
        var nominal = data.Surface.NominalFeeder();
        var scale = Math.Sqrt(power / nominal.Average(g => g.Power()));
        for (var n = 0; n < data.Elements; n++)
        {
            start.Feeder[n] = isNominal
                ? (scale * nominal[n]) + random.NextComplexGaussian(power / NominalOverRandomPower)
                : random.NextComplexGaussian(power);
        }

        if (isPhaseShifter)
        {
            MakePhaseShifter(start, sense: attempt % 2 == 0 ? 1 : -1);
        }
        else if (isResonator)
        {
            MakeResonator(start, random);
        }

        start.Values[ModelLayout.Leakage] = hasStrongLeakage ? mean : 0;
        return start;
    }

    // The levels share out a whole turn of phase.
    private static void MakePhaseShifter(SurfaceModel start, int sense)
    {
        var turn = sense * Math.Tau * (1 - (1.0 / start.Data.Levels.Length));
        foreach (ref var node in start.Values.AsSpan(start.Layout.Curve))
        {
            node = ComplexMath.Phasor(turn * (node.Real - 1));
        }
    }

    // The response goes from 0 to 1 along three quarters of a circle, in either sense.
    private static void MakeResonator(SurfaceModel start, Random random)
    {
        var turn = new Complex(0, random.GetItems([-1.5, 1.5], 1)[0] * Math.PI);
        foreach (ref var node in start.Values.AsSpan(start.Layout.Curve))
        {
            node = (Complex.Exp(turn * node) - 1) / (Complex.Exp(turn) - 1);
        }
    }
}
