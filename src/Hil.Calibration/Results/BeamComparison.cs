using System.Numerics;
using Hil.Calibration.Measurements;
using Hil.Core.Channels;
using Hil.Core.Responses;
using Hil.Core.Surfaces;

namespace Hil.Calibration.Results;

/// <summary>One beam designed twice by the same rule, on the drawing and on the calibration, to show what calibrating gains.</summary>
internal sealed class BeamComparison
{
    private const int Phases = 24;
    private const int MostLevels = 64;
    private const double PreferredTheta = 30;

    private readonly SurfaceResponse _response;

    public BeamComparison(FrequencyFit fit)
    {
        _response = fit.Response;
        Target = fit.Directions.MinBy(d => Math.Abs(Math.Abs(d.Theta.Degrees) - PreferredTheta));
        Before = Design(SurfaceResponse.Nominal(_response.Surface), fit.Summary.HighestLevel);
        After = Design(_response, fit.Summary.HighestLevel);
    }

    /// <summary>A measured direction, since the calibration is sure to hold there.</summary>
    public Direction Target { get; }

    public Pattern Before { get; }

    public Pattern After { get; }

    /// <summary>The calibrated surface's gain in the target's plane, in dB over that of <see cref="After"/> toward the target.</summary>
    public Func<double, double> Cut(Pattern pattern)
    {
        var (weights, peak) = (_response.Weights(pattern), _response.Predict(After, Target));
        return theta =>
            Decibels.OfAmplitude(_response.Output(weights, Arrival.From(Direction.FromDegrees(theta, Target.Phi.Degrees))))
            - Decibels.OfAmplitude(peak);
    }

    // For each phase that the sum could have, every element takes the level that adds most along it.
    private Pattern Design(SurfaceResponse model, int highestLevel)
    {
        var count = Math.Min(highestLevel, MostLevels);
        var levels = Enumerable.Range(0, count + 1).Select(i => (ushort)(i * highestLevel / count)).ToArray();
        var incident = model.Surface.Steering(Target.U, Target.V);
        if (model.Coupling is { Kind: CouplingKind.Fixed } coupling)
        {
            ComplexSpans.AddScaled(incident, 1, coupling.Multiply(incident));
        }

        return Enumerable
            .Range(0, Phases)
            .Select(step => Complex.FromPolarCoordinates(1, 2 * Math.PI * step / Phases))
            .Select(turn => new Pattern([
                .. incident.Select(
                    (h, n) => levels.MaxBy(level => (turn * model.Feeder[n] * h * model.Curves[n].At(level / (model.Surface.WireLevels - 1.0))).Real)
                ),
            ]))
            .MaxBy(pattern => model.Predict(pattern, Target).Magnitude)!;
    }
}
