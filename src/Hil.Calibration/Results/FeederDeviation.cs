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
        Complex?[] ratios =
        [
            .. fit
                .Response.Surface.NominalFeeder()
                .Select(
                    (nominal, n) =>
                        faulty.Contains(n) || fit.Response.Feeder[n] == 0
                            ? (Complex?)null
                            : fit.Response.Feeder[n] / nominal
                ),
        ];
        var working = ratios.OfType<Complex>().DefaultIfEmpty(1).ToArray();
        var common = Complex.FromPolarCoordinates(
            working.Average(z => z.Magnitude),
            working.Aggregate(Complex.Add).Phase
        );
        return new(
            [.. ratios.Select(z => z / common is { } relative ? 20 * Math.Log10(relative.Magnitude) : (double?)null)],
            [
                .. ratios.Select(z =>
                    z / common is { } relative ? double.RadiansToDegrees(relative.Phase) : (double?)null
                ),
            ]
        );
    }
}
