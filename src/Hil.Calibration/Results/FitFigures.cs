using System.Numerics;
using Hil.Calibration.Diagnosis;
using Hil.Calibration.Measurements;
using Hil.Core.Kernels;
using Hil.Core.Responses;
using Hil.Core.Surfaces;

namespace Hil.Calibration.Results;

/// <summary>
/// Single numbers that sum up a fit, to set beside those of other frequencies. A figure is null when the readings do
/// not show it.
/// </summary>
internal sealed class FitFigures(FrequencyFit fit)
{
    // Elements this much farther apart than the closest two are not nearest neighbours.
    private const double NeighbourReach = 1.05;

    /// <summary>
    /// The rms feeder coefficient of the working elements at the highest level, in dB of the readings' unit.
    /// </summary>
    public double FeederGainDb =>
        Decibels.OfPower(
            WorkingElements.Select(n => fit.Response.Feeder[n].Power()).DefaultIfEmpty().Average()
                * AtLevel(fit.Summary.HighestLevel).Power()
        );

    /// <summary>The response at the highest measured level over that at level 0, in dB.</summary>
    public double? ContrastDb => -LevelDb(0);

    /// <summary>The guided wavenumber over that of free space, beta / k.</summary>
    public double? GuidedIndex => GuidedWave?.Wavenumber.InverseMeters / Surface.Wavenumber;

    /// <summary>The same ratio for the nominal surface.</summary>
    public double NominalGuidedIndex => Surface.GuidedWavenumber.InverseMeters / Surface.Wavenumber;

    /// <summary>The guided wave's attenuation. The fit learns it only where the feed makes a single wave.</summary>
    public double? GuidedLossDbPerMetre =>
        GuidedWaveFit.IsOneWave(Surface) ? GuidedWave?.Attenuation.InverseMeters * 20 / Math.Log(10) : null;

    /// <summary>The rms |K| between nearest neighbours, where the model has coupling.</summary>
    public double? NeighbourCouplingDb
    {
        get
        {
            if (fit.Response.Coupling is not { IsZero: false } coupling)
            {
                return null;
            }

            var layout = Surface.Layout;
            var all = Enumerable.Range(0, layout.ElementCount);
            var pairs = all.SelectMany(n => all.Take(n).Select(m => (N: n, M: m)));
            var reach = NeighbourReach * pairs.Min(pair => layout.Distance(pair.N, pair.M));
            var power = pairs
                .Where(pair => layout.Distance(pair.N, pair.M) <= reach)
                .Average(pair => coupling[pair.N, pair.M].Power());
            return power > 0 ? Decibels.OfPower(power) : null;
        }
    }

    private Surface Surface => fit.Response.Surface;

    private IEnumerable<int> WorkingElements =>
        Enumerable
            .Range(0, Surface.ElementCount)
            .Except(fit.Summary.DeadElements)
            .Except(fit.Summary.StuckElements)
            .Except(fit.Summary.UnknownElements);

    private GuidedWave? GuidedWave =>
        GuidedWaveFit.ShowsWavenumber(Surface) && fit.Summary.GuidedWave.Match > GuidedWaveFit.GoodMatch
            ? fit.Summary.GuidedWave
            : null;

    /// <summary>A level's gain, relative to the highest level that was measured.</summary>
    public double? LevelDb(int level) => Level(level) is { } response ? Decibels.OfAmplitude(response) : null;

    /// <summary>A level's phase, relative to the highest level that was measured.</summary>
    public double? LevelDegrees(int level) =>
        Level(level) is { } response ? double.RadiansToDegrees(response.Phase) : null;

    // Where level 0 cannot be told from the leakage, the fit takes it as exactly zero.
    private Complex? Level(int level)
    {
        var response = AtLevel(level);
        return response == 0 ? null : response / AtLevel(fit.Summary.HighestLevel);
    }

    // The fit scales the curve to its strongest level, which need not be the same one at every frequency.
    private Complex AtLevel(int level) =>
        new LevelCurve(fit.Coefficients.LevelCurve).At(level / (Surface.WireLevels - 1.0));
}
