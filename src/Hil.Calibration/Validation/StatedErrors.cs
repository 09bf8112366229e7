using Hil.Calibration.Estimation;
using Hil.Calibration.Models;
using Hil.Calibration.Results;
using Hil.Core.Kernels;

namespace Hil.Calibration.Validation;

/// <summary>The errors that a calibration states, as mean squares over the mean power of a prediction.</summary>
/// <param name="AtMeasuredDirections">Of a new pattern.</param>
/// <param name="AtNewDirections">Null when too few directions were measured to tell.</param>
internal sealed record StatedErrors(double AtMeasuredDirections, double? AtNewDirections)
{
    // Beyond this share of unknowns to different patterns, the formula below would divide by next to nothing.
    private const double MostAbsorbed = 0.9;

    // Part of an echo looks like the surface and goes into the model unseen. In simulated rooms that was up to five
    // times what was left.
    private const double EchoAbsorbed = 5;

    // The share, in amplitude, to which a series follows a real receiver's curve down to powers that no reading had.
    private const double CompressionAccuracy = 0.2;

    /// <param name="misfit">Null when no reading could be spared to measure it.</param>
    public static StatedErrors Of(
        Estimate estimate,
        ResidualMisfit? misfit,
        Coefficients coefficients,
        Estimator estimator
    )
    {
        var data = estimate.Data;
        var power = estimate.Fresh.Power + NoiseFit.Floor;
        if (misfit is null)
        {
            return new(estimate.Fresh.Variance / power, null);
        }

        // A fit with a share f of unknowns to readings shows misfit m as m (1 - f), and errs by m / (1 - f) on a new
        // pattern. Repeats are no new patterns, so for misfit f is taken over the different ones.
        var absorbed = Math.Min(MostAbsorbed, estimate.Freedom / data.Parts / data.Count);
        var different = data.Samples.DistinctBy(sample => (sample.Pattern, sample.Direction)).Count();
        var ofDifferent = Math.Min(MostAbsorbed, absorbed * data.Count / different);
        var ownError =
            (misfit.Share + (misfit.ShowsEcho ? EchoAbsorbed * misfit.DirectionShare : 0))
            * misfit.ResidualPower
            * (((1 - absorbed) / Math.Pow(1 - ofDifferent, 2)) - (absorbed / (1 - absorbed)));

        // Patterns like the measured ones may be harder to predict than random ones, or easier.
        var onRandom = (estimate.Fresh.Variance + ownError) / power;
        var onMeasured = (estimate.ValidationError - misfit.ResidualPower + ownError) / estimate.MeanPower;
        // Under an echo, each direction's own gain and leakage are more likely the room's than the surface's.
        var meanPower = estimate.MeanPower * data.Scale * data.Scale;
        var ofTheRoom = misfit.ShowsEcho
            ? coefficients.Directions.Average(d => d.LogGain.Power() + (d.Leakage.Power() / meanPower))
            : 0;
        var atMeasured = Math.Max(onRandom, onMeasured) + ofTheRoom + CompressionDoubt(estimate);
        var excess = DirectionValidation.Excess(estimate, estimator) / Math.Min(power, estimate.MeanPower);
        return new(atMeasured, atMeasured + excess + coefficients.InterpolationError(meanPower));
    }

    // Predictions undo the receiver's compression, and part of what they undo is in doubt.
    private static double CompressionDoubt(Estimate estimate)
    {
        var series = estimate.Model.Values[estimate.Model.Layout.Bench(BenchTerm.Compression)];
        var undone = estimate.Residuals.Predicted.Average(z =>
            z.Power() * ((1 / BenchEffects.Compression(series, z.Power())) - 1).Power()
        );
        return CompressionAccuracy * CompressionAccuracy * undone / estimate.MeanPower;
    }
}
