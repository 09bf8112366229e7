using System.Numerics;
using Hil.Calibration.Estimation;
using Hil.Calibration.Results;
using Hil.Core.Kernels;

namespace Hil.Calibration.Validation;

/// <summary>
/// How much of a fit's residual is the model's own error, which no number of readings averages away. Whatever cannot be
/// shown to be noise is counted.
/// </summary>
internal sealed class ResidualMisfit
{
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
    private const double Much = 0.2;

    private readonly Estimate _estimate;
    private readonly int[] _kept;

    /// <param name="referenceNoise">The scatter of a bench's reference readings, in the fit's unit.</param>
    public ResidualMisfit(Estimate estimate, double? referenceNoise = null)
    {
        var data = estimate.Data;
        _estimate = estimate;
        _kept = [.. Enumerable.Range(0, data.Count).Where(i => !estimate.Noise.IsOutlier[i])];
        ResidualPower = _kept.Average(Square) + (NoiseFit.Floor / 2);
        var orders = PatternCorrelation.Shares(
            data,
            [.. estimate.Residuals.Errors.Select((error, i) => estimate.Noise.IsOutlier[i] ? 0 : error)]
        );
        var repeats = FromRepeats();
        var directions = FromDirections();

        // The references are the strongest readings, so their scatter can only overstate the noise.
        var beyondReferences = ResidualPower > 1.5 * referenceNoise ? 1 - (referenceNoise!.Value / ResidualPower) : 0;
        double Seen(int order) => orders[order].IsSignificant ? Math.Min(1, orders[order].Value) : 0;
        var inStructure = Seen(0) + Seen(1) + Seen(2);
        var confirmed = Math.Max(beyondReferences, repeats.IsSignificant ? repeats.Value : 0);
        SeenShare = Math.Min(1, Math.Max(inStructure, confirmed));
        DirectionShare = Seen(1);
        IsMostlyPairwise = Seen(2) > Much && Seen(2) > Seen(1);
        var followsIncidence = directions.IsSignificant && double.IsInfinity(repeats.Error);
        MayDependOnPosition = Seen(2) > 0 || confirmed > 0 || followsIncidence || Seen(1) > Much;

        // Without repeats, noise that follows the signal cannot be told from misfit. And structure that shows some
        // misfit has missed some.
        var followsSignal = 1 - (estimate.Noise.Terms.Receiver / estimate.Noise.MeanVariance);
        var atMost = Math.Min(directions.AtMost(Margin), IsEvident ? 1 : FromPatterns(orders[2]));
        var byStructure = Math.Max(
            Math.Max(LeastByStructure, atMost),
            Math.Max(followsSignal, 2 * HigherOrders * inStructure)
        );
        var byRepeats = Math.Max(repeats.AtMost(Margin), repeats.Error / 2);
        Share = Math.Clamp(Math.Min(byRepeats, byStructure), SeenShare, 1);
        Evidence =
            double.IsFinite(byRepeats) && (byRepeats <= byStructure || Share == 1) ? NoiseEvidence.Repeats
            : Share < 1 ? NoiseEvidence.Structure
            : NoiseEvidence.None;
    }

    /// <summary>The mean squared residual, corrected for what the fit absorbed.</summary>
    public double ResidualPower { get; }

    /// <summary>The share of it that is counted as misfit.</summary>
    public double Share { get; }

    public NoiseEvidence Evidence { get; }

    /// <summary>Whether some misfit was positively seen.</summary>
    public bool IsEvident => SeenShare > 0;

    /// <summary>The share of the residual that was.</summary>
    public double SeenShare { get; }

    /// <summary>The share that was seen to be linear in the levels, in a way of its own at each direction.</summary>
    public double DirectionShare { get; }

    /// <summary>Whether that share is large.</summary>
    public bool ShowsEcho => DirectionShare > Much;

    /// <summary>Whether much of the residual belongs to pairs of elements.</summary>
    public bool IsMostlyPairwise { get; }

    /// <summary>Whether the misfit is of a kind that a richer coupling could explain.</summary>
    public bool MayDependOnPosition { get; }

    // r^2 / (1 - h), which is the geometric mean of the fitted and the left-out square.
    private double Square(int i) => Math.Sqrt(_estimate.LeftOut[i] * _estimate.Residuals.Errors[i].Power());

    private ShareEstimate FromRepeats()
    {
        var data = _estimate.Data;
        var errors = _estimate.Residuals.Errors;
        var noise = _estimate.Noise;
        var sets = _kept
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
        return new ShareEstimate(
            1 - noiseShare,
            Math.Sqrt(2.0 / data.Parts / freedom) * Math.Clamp(noiseShare, 0.3, 1)
        );
    }

    // The surface's misfit grows with the wave that reaches it, which changes with direction. The receiver's noise does
    // not.
    private ShareEstimate FromDirections()
    {
        var model = _estimate.Model;
        var data = _estimate.Data;
        var logGains = model.Values[model.Layout.LogGains];
        var exponent = model.Values[model.Layout.Exponent].Real;
        double[] powers =
        [
            .. data.LogCosines.Select(
                (logCosine, d) => Math.Exp(2 * ((exponent * logCosine) + logGains.ElementAtOrDefault(d).Real))
            ),
        ];
        var meanPower = _kept.Average(i => powers[data.Samples[i].Direction]);
        var points = Array.ConvertAll(_kept, i =>
            (X: (powers[data.Samples[i].Direction] / meanPower) - 1, Y: (Square(i) / ResidualPower) - 1)
        );
        var spread = points.Sum(point => point.X * point.X);
        if (!(spread > 1) || data.Directions.Length < FewestDirections)
        {
            return ShareEstimate.Unknown;
        }

        // Misfit also differs between directions at random, which counts against the slope when they are few.
        var slope = points.Sum(point => point.X * point.Y) / spread;
        var byReading = points.Sum(point => Math.Pow(point.X * (point.Y - (slope * point.X)), 2));
        var byDirection = points
            .GroupBy(point => point.X)
            .Sum(same => Math.Pow(same.Sum(point => point.X * (point.Y - (slope * point.X))), 2));
        var forFewDirections = 1 + (4.0 / (data.Directions.Length - 2));
        return new ShareEstimate(
            Math.Max(0, slope),
            forFewDirections * Math.Sqrt(Math.Max(byReading, byDirection)) / spread
        );
    }

    // Coupling that follows the pattern empties the second order, whatever it leaves in the higher ones.
    private double FromPatterns(ShareEstimate secondOrder) =>
        _estimate.Form.IsLoaded ? 1 : HigherOrders * (Math.Max(0, secondOrder.Value) + (Margin * secondOrder.Error));
}
