using System.Numerics;
using Hil.Calibration.Measurements;
using Hil.Calibration.Models;
using Hil.Core.Kernels;
using MathNet.Numerics.Statistics;

namespace Hil.Calibration.Estimation;

/// <summary>
/// A surface model after fitting, with its residuals, its noise, its uncertainty and its validation error. Powers are
/// in the scaled unit of <see cref="FitData"/>.
/// </summary>
/// <param name="Variances">The mean squared error of each unknown.</param>
/// <param name="DegreesOfFreedom">
/// The effective number of real unknowns: those that the readings decided, not the prior.
/// </param>
internal sealed record FittedModel(
    SurfaceModel Model,
    NoiseFit Noise,
    Residuals Residuals,
    double[] Variances,
    double DegreesOfFreedom
)
{
    // A more complex model must cut the error by about 1%, and by this many standard errors. Both were chosen by
    // judgement.
    private const double LeastGain = 0.004;
    private const double LeastSignificance = 2.5;

    // Errors are compared by the Cauchy loss c ln(1 + e^2 / (c variance)), with this c.
    private const double CauchyScale = 3;

    /// <summary>
    /// Each reading's squared error under the fit that leaves it out. Empty for a fit that was not validated.
    /// </summary>
    public double[] LeaveOneOutSquares { get; init; } = [];

    /// <summary>The mean squared error to expect on a new reading, noise included.</summary>
    public double ValidationError { get; init; }

    /// <summary>The variance of a prediction for a random pattern, and that prediction's mean power.</summary>
    public (double Variance, double Power) RandomPatternPrediction { get; init; }

    /// <summary>The prior, with the variances that were learned from the readings.</summary>
    public required GaussianPrior Prior { get; init; }

    /// <summary>The covariance of the terms in <see cref="ModelForm.Range"/>.</summary>
    public required double[,] RangeCovariance { get; init; }

    /// <summary>
    /// The mean squared residual that the noise fit expects, over the readings' variance: 1 when the model explains
    /// nothing.
    /// </summary>
    public double UnexplainedShare
    {
        get
        {
            var kept = Data.Values.Where((_, i) => !Noise.IsOutlier[i]).ToArray();
            var mean = kept.Aggregate(Complex.Add) / kept.Length;
            return Noise.MeanVariance * Data.RealsPerReading / 2 / kept.Average(z => (z - mean).Power());
        }
    }

    public FitData Data => Model.Data;

    public ModelForm Form => Model.Form;

    /// <summary>The mean power of the readings that are not outliers.</summary>
    public double MeanPower => Data.Values.Where((_, i) => !Noise.IsOutlier[i]).Average(z => z.Power());

    /// <summary>The validation error over the mean power, in dB.</summary>
    public double ValidationDb => Decibels.OfPower(ValidationError / MeanPower);

    /// <summary>
    /// Whether this model validates significantly better: a paired t-test on the leave-one-out errors, under a robust
    /// loss that no single reading can dominate.
    /// </summary>
    public bool ClearlyBeats(FittedModel other)
    {
        var variances = (Noise.MeanVariance < other.Noise.MeanVariance ? Noise : other.Noise).Variances;
        var errorOverNoise = Math.Max(1, Math.Min(ValidationError, other.ValidationError) / variances.Average());
        double Loss(double square, int i) =>
            CauchyScale * Math.Log(1 + (square / (CauchyScale * errorOverNoise * variances[i])));
        var gains = LeaveOneOutSquares
            .Select((square, i) => Loss(other.LeaveOneOutSquares[i], i) - Loss(square, i))
            .ToArray();
        var (mean, deviation) = gains.MeanStandardDeviation();

        // Leave-one-out errors are no more independent than there are readings to spare.
        var spareReadings = Math.Max(
            1,
            Data.Count - (Math.Max(DegreesOfFreedom, other.DegreesOfFreedom) / Data.RealsPerReading)
        );
        return mean > LeastGain && mean > LeastSignificance * deviation / Math.Sqrt(spareReadings);
    }
}
