using Hil.Calibration.Estimation;
using Hil.Calibration.Measurements;
using Hil.Core.Kernels;

namespace Hil.Calibration.Results;

/// <summary>
/// The left-out error of a fit against four things that it should not depend on. Noise gives four flat lines.
/// </summary>
/// <param name="Level">Against the predicted power, in dB over the mean.</param>
/// <param name="Fill">Against the mean level of the elements, from 0 to 1.</param>
/// <param name="Direction">Against the source's angle from the normal, in degrees.</param>
/// <param name="Time">Against the reading's place in the order measured.</param>
public sealed record ResidualProfile(
    IReadOnlyList<ResidualBin> Level,
    IReadOnlyList<ResidualBin> Fill,
    IReadOnlyList<ResidualBin> Direction,
    IReadOnlyList<ResidualBin> Time
)
{
    private const int MostBins = 12;
    private const int FewestInBin = 20;

    internal static ResidualProfile Of(FittedModel fitted)
    {
        var data = fitted.Data;
        var power = fitted.MeanPower;
        var inliers = Enumerable.Range(0, data.Count).Where(i => !fitted.Noise.IsOutlier[i]).ToArray();
        ResidualBin[] Against(Func<int, double> quantity)
        {
            // Equal values stay in one bin.
            var sorted = inliers.Select(quantity).Order().ToArray();
            var count = Math.Clamp(inliers.Length / FewestInBin, 1, MostBins);
            double[] edges = [.. Enumerable.Range(1, count - 1).Select(bin => sorted[bin * sorted.Length / count])];
            var points = inliers.Select(i => (Value: quantity(i), Error: fitted.LeaveOneOutSquares[i]));
            var bins = new List<ResidualBin>();
            var byBin = points.GroupBy(point => edges.Count(edge => edge <= point.Value));
            foreach (var bin in byBin.OrderBy(bin => bin.Key))
            {
                var errorDb = Decibels.OfPower(bin.Average(point => point.Error) / power);
                bins.Add(new ResidualBin(bin.Average(point => point.Value), errorDb));
            }

            return [.. bins];
        }

        var thetas = Array.ConvertAll(data.Directions, direction => Math.Abs(direction.Theta.Degrees));
        return new ResidualProfile(
            Against(i => Decibels.OfPower(fitted.Residuals.Predicted[i].Power() / power)),
            Against(i => data.Samples[i].Fill),
            Against(i => thetas[data.Samples[i].Direction]),
            Against(i => i)
        );
    }
}
