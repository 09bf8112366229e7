using Hil.Core.Kernels;
using Hil.Core.Randomness;

namespace Hil.Calibration.Optimising;

/// <summary>
/// Looks for a null at the only port, or for nulls at all ports but the first with a strong reading there.
/// </summary>
internal sealed class NullGoal(IReadOnlyList<PortEstimator> ports, Random random) : IGoalSearch
{
    // The constants were chosen by judgement. A contrast stops deepening its nulls 40 dB under a random pattern, or it
    // would give up the wanted port for them.
    private const double ContrastFloorShare = 1e-4;

    // That floor starts higher and falls over this share of the batches. Otherwise a pattern whose nulls are deep
    // by chance would win early, however weak it leaves port 0.
    private const double FirstFloorShare = 0.1;
    private const double LowestFloorProgress = 0.7;

    // From the strongest pattern, a floor that falls in these steps gives up the elements that cost port 0 the least.
    private static readonly double[] FallingFloorShares = [10, 1, 0.1, 0.01];

    // Up to this share of the batches, patterns are sought anywhere, and after it near the best one.
    private const double WideProgress = 0.2;

    // A recommendation is not measured before it is returned, so it allows for twice the model's usual miss.
    private const double RecommendedMisfitWeight = 4;

    // Few, so that the starts differ.
    private const int PhasesToStartFrom = 4;

    private readonly PortEstimator[] _unwanted = [.. ports.Skip(ports.Count > 1 ? 1 : 0)];

    public double Progress { get; set; }

    private bool IsContrast => ports.Count > 1;

    private double VaryingPower => _unwanted.Average(port => port.Scale.Varying);

    private double Floor => IsContrast ? FloorShare * VaryingPower : 0;

    private double FloorShare =>
        FirstFloorShare * Math.Pow(ContrastFloorShare / FirstFloorShare, Math.Min(1, Progress / LowestFloorProgress));

    public double Merit(PatternReadings entry)
    {
        var unwanted = _unwanted.Average(port => port.Estimate(entry).Power() + port.EstimateVariance(entry));
        return (IsContrast ? ports[0].Estimate(entry).Power() : 1) / (unwanted + Floor);
    }

    public byte[] Recommend(PatternReadings best) =>
        SearchNear(best, [.. ports.Select(port => port.Model)], RecommendedMisfitWeight);

    public byte[] Explore(PatternReadings best)
    {
        var models = ports.Select(port => port.Fit.SampleModel(random)).ToArray();
        return Progress < WideProgress ? SearchAnywhere(models) : SearchNear(best, models, random.NextDouble());
    }

    // A larger weight on the misfit keeps the search nearer to the best pattern.
    private byte[] SearchNear(PatternReadings best, PortModel[] models, double misfitWeight)
    {
        var misfit = misfitWeight * _unwanted.Average(port => port.Scale.Misfit);
        var floor = Floor + _unwanted.Average(port => port.EstimateVariance(best));
        var atStart = models.Select(model => model.Predict(best.Pattern));
        return new NullSearch(models, misfit, floor).From(best.Pattern, atStart, random);
    }

    private byte[] SearchAnywhere(PortModel[] models)
    {
        var highest = models[0].Curve.Length - 1;
        var pattern = IsContrast
            ? PortPhaseSearch.Strongest(models[0], PhasesToStartFrom, random.NextUniform(0, Math.Tau))
            : [.. Enumerable.Range(0, models[0].ElementCount).Select(_ => (byte)(random.Next(2) * highest))];
        foreach (var share in IsContrast ? FallingFloorShares : [0])
        {
            var start = pattern;
            var atStart = models.Select(model => model.Predict(start));
            pattern = new NullSearch(models, 0, share * VaryingPower).From(start, atStart, random);
        }

        return pattern;
    }
}
