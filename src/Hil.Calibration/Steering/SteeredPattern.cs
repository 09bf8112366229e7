using Hil.Calibration.Measurements;
using Hil.Core.Surfaces;

namespace Hil.Calibration.Steering;

/// <summary>
/// A designed pattern, and what the model predicts for it. Levels are in dB of the readings' unit, as <c>hil
/// predict</c> gives them. Each figure is computed when it is first read.
/// </summary>
public sealed class SteeredPattern
{
    private readonly SteeringModel _model;

    internal SteeredPattern(SteeringModel model, BeamRequest request, Pattern pattern)
    {
        _model = model;
        Request = request;
        Pattern = pattern;
    }

    /// <summary>What was asked for.</summary>
    public BeamRequest Request { get; }

    /// <summary>The levels to apply.</summary>
    public Pattern Pattern { get; }

    /// <summary>The level at each of the request's beams.</summary>
    public IReadOnlyList<double> BeamsDb => field ??= LevelsDb(Pattern, Request.Beams);

    /// <summary>The level at each of its nulls.</summary>
    public IReadOnlyList<double> NullsDb => field ??= LevelsDb(Pattern, Request.Nulls);

    /// <summary>
    /// The nominal surface's hologram, or the mean of those of several beams, rounded to the same levels.
    /// </summary>
    public Pattern NominalPattern => field ??= Hologram();

    /// <summary>The level of <see cref="NominalPattern"/> at each beam, on the same model.</summary>
    public IReadOnlyList<double> NominalBeamsDb => field ??= LevelsDb(NominalPattern, Request.Beams);

    /// <summary>
    /// The highest other lobe of the front hemisphere, relative to the weakest beam. Null when there is none, or when
    /// the surface is over 128 wavelengths wide.
    /// </summary>
    public double? SidelobeDb => Lobes.Sidelobe is { } lobe ? Decibels.OfPower(lobe.Power) - BeamsDb.Min() : null;

    /// <summary>
    /// The level of the calibration's stated error, below which no prediction is sure. Null for a nominal surface.
    /// </summary>
    public double? ErrorDb =>
        _model.Fit?.Summary is { } summary ? Decibels.OfPower(summary.MeanPower) + summary.PredictionNmseDb : null;

    /// <summary>What was not met, and why the predictions may not hold.</summary>
    public IReadOnlyList<string> Warnings => field ??= [.. SteeringWarnings.Of(this, _model)];

    internal ScannedPattern.Lobe? Peak => Lobes.Peak;

    private StrongestLobes Lobes => field ??= FindLobes();

    private StrongestLobes FindLobes()
    {
        if (_model.Scan.Wavelengths > SidelobeScan.MostWavelengths)
        {
            return new StrongestLobes(null, null);
        }

        var scanned = _model.Scan.Of(Pattern);
        return new StrongestLobes(
            scanned.Peaks.MaxBy(lobe => lobe.Power),
            scanned.Sidelobes(Request.Beams).FirstOrDefault()
        );
    }

    private double[] LevelsDb(Pattern pattern, IEnumerable<Direction> directions) =>
        [.. directions.Select(direction => _model.LevelDb(pattern, direction))];

    private Pattern Hologram()
    {
        var holograms = Request.Beams.Select((_model.Fit?.NominalSurface ?? _model.Surface).Hologram).ToArray();
        var drives = Enumerable.Range(0, Pattern.Count).Select(n => holograms.Average(hologram => hologram[n]));
        return Pattern.Quantise(drives, _model.LevelsFor(Request).Highest + 1);
    }

    private sealed record StrongestLobes(ScannedPattern.Lobe? Peak, ScannedPattern.Lobe? Sidelobe);
}
