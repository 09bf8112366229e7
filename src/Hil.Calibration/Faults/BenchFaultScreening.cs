using System.Numerics;
using Hil.Calibration.Estimation;
using Hil.Calibration.Measurements;
using Hil.Calibration.Models;
using Hil.Calibration.Validation;
using Hil.Core.Kernels;
using Hil.Core.LinearAlgebra;

namespace Hil.Calibration.Faults;

/// <summary>Cheap tests of whether a residual looks like a fault of the bench, so that only those are fitted.</summary>
internal static class BenchFaultScreening
{
    // The share that an effect explains, times the number of readings. Noise passes this less than once in two hundred.
    private const double Evidence = 8;

    // The rest were chosen by judgement. This keeps the power floor's column finite near a null.
    private const double LeastMagnitude = 0.1;

    // A gain for each direction explains noise too, by about the root of their number. This is the margin over that.
    private const double DirectionDeviations = 4;
    private const double MostShuffledCorrelation = 0.1;

    /// <summary>
    /// Whether an effect explains a significant share of the residual, and more than the least given.
    /// </summary>
    public static bool SuggestsTerm(FittedModel fitted, BenchTerm term, double leastShare)
    {
        var data = fitted.Data;
        var predicted = fitted.Residuals.Predicted;
        Complex AsMeasured(int i) => data.HasPhase ? predicted[i] : predicted[i].Magnitude;
        var share = term switch
        {
            BenchTerm.SupplySag => ShareExplained(fitted, i => AsMeasured(i) * data.Samples[i].Fill),
            BenchTerm.Compression => ShareExplained(fitted, i =>
                AsMeasured(i) * BenchEffects.CompressionVariable(predicted[i].Power())
            ),
            BenchTerm.PowerFloor when !data.HasPhase => ShareExplained(fitted, i =>
                1 / (predicted[i].Magnitude + LeastMagnitude)
            ),
            BenchTerm.Memory when PatternsAreShuffled(data) => ShareExplained(fitted, i => data.Samples[i].Previous),
            _ => 0,
        };
        return share * data.Count > Evidence && share > leastShare;
    }

    /// <summary>
    /// Whether a fitted gain is one that a receiver could have. Predictions leave it out, so it must not stand in for
    /// the surface. Powers can be bent to fit almost anything, and must be explained down to their noise.
    /// </summary>
    public static bool IsCompression(FittedModel fitted, FittedModel without)
    {
        const double MostDecibels = 12;
        const double MostExpansionDecibels = 0.3;
        const double MostErrorLeft = 0.75;
        var series = fitted.Model.Values[fitted.Model.Layout.Bench(BenchTerm.Compression)];
        var strongest = fitted.Residuals.Predicted.Max(z => z.Power());
        var gainDb = Decibels.OfAmplitude(BenchEffects.Compression(series, strongest));
        var explainsMuch = fitted.Data.HasPhase && fitted.ValidationError < MostErrorLeft * without.ValidationError;
        return gainDb is > -MostDecibels and < MostExpansionDecibels
            && (explainsMuch || !new ResidualMisfit(fitted).IsEvident);
    }

    /// <summary>
    /// Whether the residual looks like an error of the range, which gives each direction's readings a gain or a phase
    /// of their own.
    /// </summary>
    public static bool SuggestsRangeError(FittedModel fitted) =>
        ShareOfDirectionGains(fitted) * fitted.Data.Count
        > Evidence + (DirectionDeviations * Math.Sqrt(fitted.Data.Directions.Length));

    /// <summary>
    /// The share of the weighted residual that a gain for each direction explains, beyond what it would of noise.
    /// </summary>
    public static double ShareOfDirectionGains(FittedModel fitted)
    {
        var data = fitted.Data;
        var residuals = fitted.Residuals;
        var weights = fitted.Noise.Weights;
        Complex Conjugate(int i) =>
            data.HasPhase ? Complex.Conjugate(residuals.Predicted[i]) : residuals.Predicted[i].Magnitude;
        double CostExplained(int[] readings)
        {
            var overlap = readings.Aggregate(Complex.Zero, (sum, i) =>
                sum + (weights[i] * residuals.Errors[i] * Conjugate(i))
            );
            var power = readings.Sum(i => weights[i] * residuals.Predicted[i].Power());
            return overlap.Power() / (power + 1e-30);
        }

        var share = data.ByDirection.Sum(CostExplained) / (residuals.Cost(fitted.Noise) + 1e-30);
        var shareOfNoise = (double)data.Directions.Length / data.Count;
        return share - shareOfNoise;
    }

    /// <summary>
    /// The share of the weighted residual that one more column explains, beyond a common gain and a constant.
    /// </summary>
    public static double ShareExplained(FittedModel fitted, Func<int, Complex> column)
    {
        var data = fitted.Data;
        Complex[] Weighted(Func<int, Complex> value) =>
            [.. fitted.Noise.Weights.Select((weight, i) => Math.Sqrt(weight) * value(i))];
        static void RemoveAlong(Complex[] vector, Complex[] direction) =>
            ComplexSpans.AddScaled(
                vector,
                -ComplexSpans.Inner(direction, vector) / (ComplexSpans.Inner(direction, direction).Real + 1e-30),
                direction
            );
        var constant = Weighted(_ => 1);
        var gain = Weighted(i =>
            data.HasPhase ? fitted.Residuals.Predicted[i] : fitted.Residuals.Predicted[i].Magnitude
        );
        var extra = Weighted(column);
        var errors = Weighted(i => fitted.Residuals.Errors[i]);
        RemoveAlong(gain, constant);
        RemoveAlong(extra, constant);
        RemoveAlong(extra, gain);
        return ComplexSpans.Inner(extra, errors).Power()
            / (Math.Pow(ComplexSpans.Norm(extra) * ComplexSpans.Norm(errors), 2) + 1e-30);
    }

    // In a codebook that is measured in order, the last reading would stand in for whatever the model lacks.
    private static bool PatternsAreShuffled(FitData data) =>
        Enumerable.Range(1, data.Count - 1).Average(i => data.Similarity.Between(i - 1, i)) < MostShuffledCorrelation;
}
