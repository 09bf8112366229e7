using System.Numerics;
using Hil.Calibration.Estimation;
using Hil.Calibration.Results;
using Hil.Core.Kernels;

namespace Hil.Calibration.Validation;

/// <summary>
/// Splits a fit's residual into noise and misfit: the model's own error, which no number of readings averages away. It
/// uses repeated readings, the correlation between alike patterns and the change with direction. Whatever cannot be
/// shown to be noise counts as misfit.
/// </summary>
internal sealed class ResidualMisfit
{
    // Apart from the margin, the constants were chosen by judgement.
    private const int FewestRepeats = 8;
    private const int FewestDirections = 6;

    // The standard errors that are added to an estimate, so that chance seldom hides misfit. With 1.3, it does so once
    // in ten.
    private const double Margin = 1.3;

    // The correlation of patterns sees only the lowest orders, so what it leaves open is doubled.
    private const double HigherOrders = 2;

    // No test of structure sees every kind of misfit, so without repeats this much is always counted.
    private const double LeastByStructure = 0.12;

    // A share of the residual that is worth acting on first.
    private const double LargeShare = 0.2;

    // The residual must exceed the references' scatter by this ratio to count as misfit.
    private const double OverReferenceNoise = 1.5;

    // The standard error of the repeats' estimate assumes at least this share of noise.
    private const double LeastNoiseShare = 0.3;

    private readonly FittedModel _fitted;
    private readonly int[] _inliers;

    /// <param name="referenceNoise">The scatter of a bench's reference readings, in the fit's unit.</param>
    public ResidualMisfit(FittedModel fitted, double? referenceNoise = null)
    {
        var data = fitted.Data;
        _fitted = fitted;
        _inliers = [.. Enumerable.Range(0, data.Count).Where(i => !fitted.Noise.IsOutlier[i])];
        ResidualPower = _inliers.Average(CorrectedSquare) + (NoiseFit.Floor / 2);
        Complex[] errors = [.. fitted.Residuals.Errors.Select((error, i) => fitted.Noise.IsOutlier[i] ? 0 : error)];
        var orders = PatternCorrelation.Shares(data, errors);
        var repeats = FromRepeats();
        var directions = FromDirections();

        double Detected(int order) => orders[order].IsSignificant ? Math.Min(1, orders[order].Value) : 0;
        var linear = Detected(1);
        var pairwise = Detected(2);
        var inStructure = Detected(0) + linear + pairwise;
        var confirmed = Math.Max(FromReferences(referenceNoise), repeats.IsSignificant ? repeats.Value : 0);
        DetectedShare = Math.Min(1, Math.Max(inStructure, confirmed));
        DirectionShare = linear;
        IsMostlyPairwise = pairwise > LargeShare && pairwise > linear;
        var followsIncidence = directions.IsSignificant && double.IsInfinity(repeats.Error);
        MayDependOnPosition = pairwise > 0 || confirmed > 0 || followsIncidence || linear > LargeShare;

        // Two upper bounds on the share follow. Without repeats, noise that follows the signal cannot be told from
        // misfit. And a test of structure that shows some misfit has missed some.
        var followsSignal = 1 - (fitted.Noise.Terms.Receiver / fitted.Noise.MeanVariance);
        var byTests = Math.Min(directions.AtMost(Margin), IsEvident ? 1 : FromPatterns(orders[2]));
        var undetected = Math.Max(followsSignal, 2 * HigherOrders * inStructure);
        var byStructure = Math.Max(Math.Max(LeastByStructure, byTests), undetected);
        var byRepeats = Math.Max(repeats.AtMost(Margin), repeats.Error / 2);
        Share = Math.Clamp(Math.Min(byRepeats, byStructure), DetectedShare, 1);
        if (double.IsFinite(byRepeats) && (byRepeats <= byStructure || Share == 1))
        {
            Evidence = NoiseEvidence.Repeats;
        }
        else
        {
            Evidence = Share < 1 ? NoiseEvidence.Structure : NoiseEvidence.None;
        }
    }

    /// <summary>The mean squared residual, corrected for what the fit absorbed.</summary>
    public double ResidualPower { get; }

    /// <summary>The share of the residual power that is counted as misfit: an upper bound.</summary>
    public double Share { get; }

    /// <summary>How the rest was shown to be noise.</summary>
    public NoiseEvidence Evidence { get; }

    /// <summary>Whether some misfit was detected.</summary>
    public bool IsEvident => DetectedShare > 0;

    /// <summary>The share of the residual power that was detected as misfit: a lower bound.</summary>
    public double DetectedShare { get; }

    /// <summary>The share that is linear in the levels, in a way of its own at each direction.</summary>
    public double DirectionShare { get; }

    /// <summary>Whether much of the residual differs by direction, as a room's echo does.</summary>
    public bool ShowsEcho => DirectionShare > LargeShare;

    /// <summary>Whether much of the residual belongs to pairs of elements.</summary>
    public bool IsMostlyPairwise { get; }

    /// <summary>Whether the misfit is of a kind that a richer coupling could explain.</summary>
    public bool MayDependOnPosition { get; }

    // The references are the strongest readings, so their scatter can only overstate the noise.
    private double FromReferences(double? referenceNoise) =>
        ResidualPower > OverReferenceNoise * referenceNoise ? 1 - (referenceNoise!.Value / ResidualPower) : 0;

    // r^2 / (1 - h) for the residual r and leverage h, which is the geometric mean of the fitted and the left-out
    // square.
    private double CorrectedSquare(int i) =>
        Math.Sqrt(_fitted.LeaveOneOutSquares[i] * _fitted.Residuals.Errors[i].Power());

    // The lack-of-fit test: what the scatter within repeats of one pattern does not explain is misfit.
    private ShareEstimate FromRepeats()
    {
        var data = _fitted.Data;
        var errors = _fitted.Residuals.Errors;
        var noise = _fitted.Noise;
        var sets = _inliers
            .GroupBy(i => (data.Samples[i].Pattern, data.Samples[i].Direction))
            .Select(set => set.ToArray())
            .Where(set => set.Length > 1)
            .ToArray();
        var freedom = sets.Sum(set => set.Length - 1);
        if (freedom < FewestRepeats)
        {
            return ShareEstimate.Unknown;
        }

        double Scatter(int[] set)
        {
            var mean = set.Aggregate(Complex.Zero, (sum, i) => sum + errors[i]) / set.Length;
            return set.Sum(i => (errors[i] - mean).Power());
        }

        // Repeats of a strong pattern may be noisier than the usual reading.
        var expected = sets.Sum(set => (set.Length - 1) * noise.Variances[set[0]]) / freedom;
        var noiseShare = sets.Sum(Scatter) / freedom * Math.Min(1, noise.MeanVariance / expected) / ResidualPower;
        var standardError =
            Math.Sqrt(2.0 / data.RealsPerReading / freedom) * Math.Clamp(noiseShare, LeastNoiseShare, 1);
        return new ShareEstimate(1 - noiseShare, standardError);
    }

    // The surface's misfit grows with the wave that reaches it, which changes with direction. The receiver's noise does
    // not.
    private ShareEstimate FromDirections()
    {
        var model = _fitted.Model;
        var data = _fitted.Data;
        var logGains = model.Values[model.Layout.LogGains];
        var exponent = model.Values[model.Layout.Exponent].Real;
        double IncidentPower(double logCosine, int direction) =>
            Math.Exp(2 * ((exponent * logCosine) + logGains.ElementAtOrDefault(direction).Real));
        double[] powers = [.. data.LogCosines.Select(IncidentPower)];
        var meanPower = _inliers.Average(i => powers[data.Samples[i].Direction]);

        // The slope of the squared residual against the incident power, each over its mean, is the misfit's share.
        var points = Array.ConvertAll(_inliers, i =>
            (X: (powers[data.Samples[i].Direction] / meanPower) - 1, Y: (CorrectedSquare(i) / ResidualPower) - 1)
        );
        var spread = points.Sum(point => point.X * point.X);
        if (!(spread > 1) || data.Directions.Length < FewestDirections)
        {
            return ShareEstimate.Unknown;
        }

        var slope = points.Sum(point => point.X * point.Y) / spread;

        // The sandwich estimate of the slope's variance. Misfit also differs between directions at random, so it is
        // taken by reading and clustered by direction, and the larger counts.
        double Influence((double X, double Y) point) => point.X * (point.Y - (slope * point.X));
        var byReading = points.Sum(point => Math.Pow(Influence(point), 2));
        var byDirection = points.GroupBy(point => point.X).Sum(cluster => Math.Pow(cluster.Sum(Influence), 2));
        var forFewDirections = 1 + (4.0 / (data.Directions.Length - 2));
        var standardError = forFewDirections * Math.Sqrt(Math.Max(byReading, byDirection)) / spread;
        return new ShareEstimate(Math.Max(0, slope), standardError);
    }

    // Coupling that follows the pattern empties the second order, whatever it leaves in the higher ones.
    private double FromPatterns(ShareEstimate secondOrder) =>
        _fitted.Form.IsLoaded ? 1 : HigherOrders * (Math.Max(0, secondOrder.Value) + (Margin * secondOrder.Error));
}
