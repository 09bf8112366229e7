using Hil.Calibration.Estimation;
using Hil.Calibration.Models;
using Hil.Calibration.Results;
using Hil.Core.Kernels;

namespace Hil.Calibration.Validation;

/// <summary>The errors that a calibration states, as mean squares over the mean power of a prediction.</summary>
/// <param name="AtMeasuredDirections">The error on a new pattern at a measured direction.</param>
/// <param name="AtNewDirections">Null when too few directions were measured to tell.</param>
internal sealed record StatedErrors(double AtMeasuredDirections, double? AtNewDirections)
{
    // Beyond this share of unknowns to different patterns, the formula below would divide by next to nothing.
    private const double MostAbsorbed = 0.9;

    // Part of an echo looks like the surface and goes into the model unseen. In simulated rooms that was up to five
    // times what was left.
    private const double EchoAbsorbed = 5;

    // The share, in amplitude, to which a series follows a real receiver's curve down to powers that no reading had.
    // Chosen by judgement.
    private const double CompressionAccuracy = 0.2;

    /// <param name="misfit">Null when no reading could be spared to measure it.</param>
    public static StatedErrors Of(
        FittedModel fitted,
        ResidualMisfit? misfit,
        Coefficients coefficients,
        ModelFitter fitter
    )
    {
        var data = fitted.Data;
        var power = fitted.RandomPatternPrediction.Power + NoiseFit.Floor;
        if (misfit is null)
        {
            return new(fitted.RandomPatternPrediction.Variance / power, null);
        }

        // A fit with a share f of unknowns to readings shows misfit m as m (1 - f), and errs by m / (1 - f) on a new
        // pattern. Repeats are no new patterns, so for misfit f is taken over the different ones.
        var absorbed = Math.Min(MostAbsorbed, fitted.DegreesOfFreedom / data.RealsPerReading / data.Count);
        var absorbedOfDistinct = Math.Min(MostAbsorbed, absorbed * data.Count / data.DistinctCount);
        var misfitShare = misfit.Share + (misfit.ShowsEcho ? EchoAbsorbed * misfit.DirectionShare : 0);

        // The second term is the part of the misfit that the prediction variance counts already, as if it were noise.
        var growth = ((1 - absorbed) / Math.Pow(1 - absorbedOfDistinct, 2)) - (absorbed / (1 - absorbed));
        var misfitError = misfitShare * misfit.ResidualPower * growth;

        // Patterns like the measured ones may be harder to predict than random ones, or easier.
        var onRandom = (fitted.RandomPatternPrediction.Variance + misfitError) / power;
        var onMeasured = (fitted.ValidationError - misfit.ResidualPower + misfitError) / fitted.MeanPower;

        // Under an echo, each direction's own gain and leakage are more likely the room's than the surface's.
        var meanPower = fitted.MeanPower * data.Scale * data.Scale;
        var roomError = misfit.ShowsEcho
            ? coefficients.Directions.Average(d => d.LogGain.Power() + (d.Leakage.Power() / meanPower))
            : 0;
        var atMeasured = Math.Max(onRandom, onMeasured) + roomError + CompressionError(fitted);
        var excess = DirectionValidation.Excess(fitted, fitter) / Math.Min(power, fitted.MeanPower);
        return new(atMeasured, atMeasured + excess + coefficients.InterpolationError(meanPower));
    }

    // Predictions undo the receiver's compression, and part of what they undo is uncertain.
    private static double CompressionError(FittedModel fitted)
    {
        var series = fitted.Model.Values[fitted.Model.Layout.Bench(BenchTerm.Compression)];
        var correctionPower = fitted.Residuals.Predicted.Average(z =>
            z.Power() * ((1 / BenchEffects.Compression(series, z.Power())) - 1).Power()
        );
        return CompressionAccuracy * CompressionAccuracy * correctionPower / fitted.MeanPower;
    }
}
