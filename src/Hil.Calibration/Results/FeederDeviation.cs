using System.Numerics;

namespace Hil.Calibration.Results;

/// <summary>
/// Each element's coefficient against the nominal one, without the gain and phase common to all. Null at a faulty
/// element.
/// </summary>
internal sealed record FeederDeviation(double?[] GainDb, double?[] PhaseDegrees)
{
    public static FeederDeviation Of(FrequencyFit fit)
    {
        var faulty = fit.Summary.DeadElements.Concat(fit.Summary.StuckElements).ToHashSet();
        var feeder = fit.Response.Feeder;
        Complex? Ratio(Complex nominal, int n) => faulty.Contains(n) || feeder[n] == 0 ? null : feeder[n] / nominal;
        var ratios = fit.Response.Surface.NominalFeeder().Select(Ratio).ToArray();

        var working = ratios.OfType<Complex>().DefaultIfEmpty(1).ToArray();
        var common = Complex.FromPolarCoordinates(
            working.Average(ratio => ratio.Magnitude),
            working.Aggregate(Complex.Add).Phase
        );
        var deviations = Array.ConvertAll(ratios, ratio => ratio / common);
        double?[] Convert(Func<Complex, double> convert) =>
            Array.ConvertAll(deviations, deviation => deviation is { } value ? convert(value) : (double?)null);
        return new FeederDeviation(
            Convert(deviation => 20 * Math.Log10(deviation.Magnitude)),
            Convert(deviation => double.RadiansToDegrees(deviation.Phase))
        );
    }
}
