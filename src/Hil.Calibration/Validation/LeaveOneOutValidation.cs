using Hil.Calibration.Estimation;
using Hil.Calibration.Models;
using Hil.Core.Kernels;
using Hil.Core.Randomness;
using Hil.Core.Surfaces;

namespace Hil.Calibration.Validation;

/// <summary>
/// Leave-one-out cross-validation of a fitted model. In a linearised fit, leaving a reading out turns its residual r
/// into r / (1 - h), where h is its leverage, so all readings are validated for the cost of one more step.
/// </summary>
internal sealed class LeaveOneOutValidation(FitData data, WorkCounter work)
{
    // The constants were chosen by judgement.
    private const int RandomPatternCount = 200;
    private const double MostLeverage = 0.999;

    // Allows for ordinary scatter in leverage.
    private const double LeverageSlack = 1.1;

    private readonly FitSample[] _randomSamples = RandomSamples(data);

    /// <summary>The model with its leave-one-out errors, and with its noise refitted on the true leverages.</summary>
    public FittedModel Validate(FittedModel fitted, Jacobian jacobian, GaussianPosterior posterior)
    {
        var noise = fitted.Noise;
        var residuals = fitted.Residuals;
        var variances = jacobian.PredictionVariances(data.Samples, posterior.Factor, residuals);
        var leverages = variances
            .Select((variance, i) => Math.Min(MostLeverage, variance * noise.Weights[i]))
            .ToArray();
        var squares = residuals.Errors.Select((error, i) => error.Power() / Math.Pow(1 - leverages[i], 2)).ToArray();
        double LeverageIfKept(int i) =>
            noise.IsOutlier[i] ? variances[i] / (variances[i] + noise.Variances[i]) : leverages[i];
        var refitted = data.CanValidate ? noise.Refit(data, residuals, LeverageIfKept) : noise;
        var noiseRatio = refitted.MeanVariance / noise.MeanVariance;

        var farField = new ModelEvaluator(fitted.Model, noise.Tolerance, work, farField: true);
        var randomVariance = MeanVarianceOfRandomPatterns(jacobian, posterior);
        var farFieldVariance = randomVariance;
        var wasMeasuredInFarField =
            fitted.Form.Range.IsEmpty && fitted.Form.Bench.IsEmpty && data.ReferenceDistance is null;
        if (!wasMeasuredInFarField)
        {
            var farFieldJacobian = new Jacobian(fitted.Model, noise.Tolerance, work, farField: true);
            farFieldVariance = MeanVarianceOfRandomPatterns(farFieldJacobian, posterior);
        }

        // Without one row of an orthogonal code the rest cannot stand in for it, though they predict a new pattern
        // well. Such a reading's error is scaled back to what the full fit leaves on a new one.
        var newErrorOverNoise = LeverageSlack * (1 + (randomVariance / noise.MeanVariance));
        var inliers = Enumerable.Range(0, data.Count).Where(i => !refitted.IsOutlier[i]);
        var validationError = inliers.Average(i => squares[i] * Math.Min(1, newErrorOverNoise * (1 - leverages[i])));
        var randomPower = _randomSamples.Average(sample => farField.Predict(sample).Reading.Power());
        return fitted with
        {
            Noise = refitted,
            Variances = Array.ConvertAll(fitted.Variances, variance => variance * noiseRatio),
            LeaveOneOutSquares = squares,
            ValidationError = validationError,
            RandomPatternPrediction = (farFieldVariance * noiseRatio * data.RealsPerReading / 2, randomPower),
        };
    }

    // Samples spread evenly over the readings, each with a random pattern in place of its own.
    private static FitSample[] RandomSamples(FitData data)
    {
        var random = SeededRandom.Create(0, "fresh patterns");
        var samples = new FitSample[RandomPatternCount];
        for (var i = 0; i < samples.Length; i++)
        {
            var sample = data.Samples[(int)((long)i * data.Count / RandomPatternCount)];
            var levels = random.GetItems(data.Levels, data.Elements);
            foreach (var n in data.Unswitched)
            {
                levels[n] = sample.Pattern[n];
            }

            var pattern = new Pattern(levels);
            samples[i] = sample with { Pattern = pattern, Time = 0, Fill = data.FillOf(pattern) };
        }

        return samples;
    }

    private double MeanVarianceOfRandomPatterns(Jacobian jacobian, GaussianPosterior posterior) =>
        jacobian.PredictionVariances(_randomSamples, posterior.Factor).Average();
}
