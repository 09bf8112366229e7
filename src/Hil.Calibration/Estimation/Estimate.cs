using System.Numerics;
using Hil.Calibration.Measurements;
using Hil.Calibration.Models;
using Hil.Core.Kernels;
using MathNet.Numerics.Statistics;

namespace Hil.Calibration.Estimation;

/// <summary>A fitted model.</summary>
/// <param name="Variances">The mean squared error of each unknown.</param>
/// <param name="Freedom">How many real unknowns the readings decided.</param>
internal sealed record Estimate(
    SurfaceModel Model,
    NoiseFit Noise,
    Residuals Residuals,
    double[] Variances,
    double Freedom
)
{
    // A more complex model must cut the error by about 1%, and by more than chance would.
    private const double LeastGain = 0.004;
    private const double LeastSignificance = 2.5;

    /// <summary>
    /// Each reading's squared error under the fit that leaves it out. Empty for a fit that was not validated.
    /// </summary>
    public double[] LeftOut { get; init; } = [];

    /// <summary>The mean squared error to expect on a new reading, noise included.</summary>
    public double ValidationError { get; init; }

    /// <summary>The variance of a prediction for a random pattern, and that prediction's mean power.</summary>
    public (double Variance, double Power) Fresh { get; init; }

    /// <summary>With the variances that the readings gave its families.</summary>
    public required Prior Prior { get; init; }

    /// <summary>Of the terms in <see cref="ModelForm.Range"/>.</summary>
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
            return Noise.MeanVariance * Data.Parts / 2 / kept.Average(z => (z - mean).Power());
        }
    }

    public FitData Data => Model.Data;

    public ModelForm Form => Model.Form;

    public double MeanPower => Data.Values.Where((_, i) => !Noise.IsOutlier[i]).Average(z => z.Power());

    public double ValidationDb => Decibels.OfPower(ValidationError / MeanPower);

    /// <summary>A paired test on the left-out errors, with a loss that no single reading can dominate.</summary>
    public bool ClearlyBeats(Estimate other)
    {
        var variances = (Noise.MeanVariance < other.Noise.MeanVariance ? Noise : other.Noise).Variances;
        var typical = Math.Max(1, Math.Min(ValidationError, other.ValidationError) / variances.Average());
        double Loss(double square, int i) => 3 * Math.Log(1 + (square / (3 * typical * variances[i])));
        var gains = LeftOut.Select((square, i) => Loss(other.LeftOut[i], i) - Loss(square, i)).ToArray();
        var (mean, deviation) = gains.MeanStandardDeviation();
        // Left-out errors are no more independent than there are readings to spare.
        var spare = Math.Max(1, Data.Count - (Math.Max(Freedom, other.Freedom) / Data.Parts));
        return mean > LeastGain && mean > LeastSignificance * deviation / Math.Sqrt(spare);
    }
}
