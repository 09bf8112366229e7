using System.Numerics;
using Hil.Calibration.Faults;
using Hil.Calibration.Measurements;
using Hil.Calibration.Plans;
using Hil.Calibration.Results;
using Hil.Core.Channels;
using Hil.Core.Kernels;
using Hil.Core.Randomness;
using Hil.Core.Surfaces;

namespace Hil.Calibration.Checks;

/// <summary>A few new patterns that show whether a stored calibration still holds.</summary>
public sealed class QuickCheck
{
    // Twelve noisy readings exceed four times their mean error power about once in a million checks.
    private const double MarginDb = 6;
    private const double FinestLimitDb = -60;
    private const int MostPatterns = 32;

    private readonly FrequencyFit _fit;

    /// <summary>Chooses the patterns of a check on one fit.</summary>
    /// <param name="direction">Where the source stands. Default: the calibrated direction nearest broadside.</param>
    /// <param name="largestBlock">
    /// The most patterns in the block, references included. The check never takes more than 32.
    /// </param>
    public QuickCheck(FrequencyFit fit, Direction? direction = null, int largestBlock = 32, int seed = 1)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(largestBlock, PlanSettings.SmallestBlock);
        _fit = fit;
        var surface = fit.Response.Surface;
        var topLevel = fit.Summary.HighestLevel;
        var source = direction ?? fit.Directions.MinBy(d => Math.Abs(d.Theta.Degrees));
        var random = SeededRandom.Create(seed, "calibration check");
        var patterns = Enumerable
            .Range(0, PlanBlock.Capacity(Math.Min(MostPatterns, largestBlock)))
            .Select(_ => PatternGenerator.RandomPattern(surface.ElementCount, topLevel, random))
            .ToArray();
        var reference = patterns
            .Append(CalibrationPlan.Reference(surface, source, topLevel))
            .MaxBy(pattern => fit.Predict(pattern, source).Magnitude)!;
        Block = PlanBlock.Interleave(source, fit.Frequency, patterns, reference);
    }

    /// <summary>What to measure.</summary>
    public PlanBlock Block { get; }

    /// <summary>Compares the block's readings with the calibration, allowing for any common gain and phase.</summary>
    public CheckVerdict Judge(IReadOnlyList<Complex> readings, Coherence receiver)
    {
        var measured = DriftCorrection.Apply([(Block, readings)], receiver);
        var distance = _fit.Coefficients.Range?.ReferenceDistance;
        var isConjugated =
            _fit.Coefficients.Corrections?.Any(correction => correction.Fault == FileFault.Conjugated) == true;
        Complex Comparable(Complex z) => measured.HasPhase && _fit.Summary.HasPhase ? z : z.Magnitude;
        Complex Measured(Reading reading) =>
            Comparable(isConjugated ? Complex.Conjugate(reading.Value) : reading.Value);
        Complex Expected(Reading reading) =>
            Comparable(_fit.PredictAsMeasured(reading.Pattern, reading.Direction, distance));
        var pairs = measured
            .Readings.Select(reading => (Measured: Measured(reading), Expected: Expected(reading)))
            .ToArray();

        // The common complex gain, by least squares.
        var overlap = pairs.Aggregate(Complex.Zero, (sum, pair) =>
            sum + (pair.Measured * Complex.Conjugate(pair.Expected))
        );
        var gain = overlap / pairs.Sum(pair => pair.Expected.Power());
        var limit = Math.Max(
            FinestLimitDb,
            (_fit.Summary.ValidationNmseDb ?? _fit.Summary.PredictionNmseDb) + MarginDb
        );
        if (pairs.Length < 2 || !(gain.Magnitude > 0))
        {
            return new CheckVerdict(Math.Max(0, limit + MarginDb), limit, Decibels.OfPower(0));
        }

        // Distortion grows with the signal, so a direction that is stronger than the mean is judged by its own power.
        var power = Math.Max(_fit.Summary.MeanPower, pairs.Average(pair => pair.Expected.Power()));
        var error = pairs.Sum(pair => ((pair.Measured / gain) - pair.Expected).Power()) / (pairs.Length - 1);
        return new CheckVerdict(Decibels.OfPower(error / power), limit, Decibels.OfAmplitude(gain));
    }
}
