using Hil.Calibration.Measurements;
using Hil.Calibration.Steering;
using Hil.Core.Surfaces;

namespace Hil.Calibration.Results;

/// <summary>
/// The best beam on the nominal surface beside the best on the calibration, to show what calibrating gains.
/// </summary>
internal sealed class BeamComparison
{
    private const double PreferredTheta = 30;

    private readonly FrequencyFit _fit;

    public BeamComparison(FrequencyFit fit)
    {
        _fit = fit;
        var inFront = fit.Directions.Where(d => Math.Cos(d.Theta.Radians) > 0).DefaultIfEmpty(Direction.Broadside);
        Target = inFront.MinBy(d => Math.Abs(Math.Abs(d.Theta.Degrees) - PreferredTheta));
        var request = new BeamRequest
        {
            Beams = [Direction.FromCosines(Target.U, Target.V)],
            HighestLevel = fit.Summary.HighestLevel,
        };
        Before = new BeamDesigner(fit.NominalSurface).Design(request).Pattern;
        After = new BeamDesigner(fit).Design(request).Pattern;
    }

    /// <summary>A measured direction, since the calibration is sure to hold there.</summary>
    public Direction Target { get; }

    /// <summary>The best pattern on the nominal surface.</summary>
    public Pattern Before { get; }

    /// <summary>The best pattern on the calibration.</summary>
    public Pattern After { get; }

    /// <summary>
    /// The calibrated surface's gain in the target's plane, in dB over that of <see cref="After"/> toward the target.
    /// </summary>
    public Func<double, double> Cut(Pattern pattern)
    {
        var peakDb = Decibels.OfAmplitude(_fit.Predict(After, Target));
        var predict = _fit.Predictor(pattern);
        return theta => Decibels.OfAmplitude(predict(Direction.FromDegrees(theta, Target.Phi.Degrees))) - peakDb;
    }
}
