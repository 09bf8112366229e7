using System.Numerics.Tensors;
using Hil.Core.Input;
using Hil.Core.LinearAlgebra;
using MathNet.Numerics;

namespace Hil.Calibration.Gating;

/// <summary>
/// A gate about zero delay, as the least-squares filter for each frequency: the weights w over the sweep that come
/// nearest to unit gain within the passband and to none in the stopband. They solve R w = p, where R and p are the
/// transforms of those bands. Only measured points enter, so the ends of the sweep bring no droop.
/// </summary>
internal sealed class GateShape
{
    // An edge takes from one to two resolutions on each side of the nominal width. In the middle of the sweep,
    // one rejects by 30 dB and two by 45 dB.
    private const double LeastEdgeResolutions = 1;
    private const double MostEdgeResolutions = 2;
    private const double EdgeShareOfWidth = 0.25;
    private const double LeastPassResolutions = 0.1;

    // These two were chosen by judgement. Errors in the passband count this many times as much as those in the
    // stopband.
    private const double PassWeight = 4;

    // White noise that the design assumes. It bounds the gain within the edges, where nothing else does.
    private const double NoiseWeight = 3e-4;

    private readonly EvenSweep _sweep;
    private readonly double[] _correlation;

    public GateShape(EvenSweep sweep, double widthSeconds)
    {
        RequireWidth(sweep, widthSeconds);
        _sweep = sweep;
        var resolution = sweep.ResolutionSeconds;
        var edge = Math.Clamp(
            EdgeShareOfWidth * widthSeconds,
            LeastEdgeResolutions * resolution,
            MostEdgeResolutions * resolution
        );
        PassSeconds = Math.Max((widthSeconds / 2) - edge, LeastPassResolutions * resolution);
        StopSeconds = (widthSeconds / 2) + edge;
        _correlation = Generate.LinearRangeMap(0, 1, sweep.Points - 1, lag => Passband(lag) - Band(StopSeconds, lag));
        _correlation[0] += 1 + NoiseWeight;
    }

    /// <summary>Delays up to this far from the centre pass unchanged.</summary>
    public double PassSeconds { get; }

    /// <summary>Delays this far from the centre, and farther, are rejected.</summary>
    public double StopSeconds { get; }

    /// <summary>
    /// The weights for the value at a position, in steps from the first point. They sum to one, so the centre has unit
    /// gain.
    /// </summary>
    public double[] Weights(double position)
    {
        var target = Generate.LinearRangeMap(0, 1, _sweep.Points - 1, point => Passband(point - position));
        var weights = SymmetricToeplitz.Solve(_correlation, target);
        TensorPrimitives.Divide(weights, TensorPrimitives.Sum<double>(weights), weights);
        return weights;
    }

    /// <summary>
    /// The filter's output at every point, before it is scaled to unit gain. R is symmetric, so one solution serves
    /// all.
    /// </summary>
    public double[] Filter(double[] values)
    {
        var points = _sweep.Points;
        var solution = SymmetricToeplitz.Solve(_correlation, values);
        var passband = Generate.LinearRangeMap(1 - points, 1, points - 1, Passband);
        double OutputAt(int point) =>
            TensorPrimitives.Dot<double>(solution, passband.AsSpan(points - 1 - point, points));
        return [.. Enumerable.Range(0, points).Select(OutputAt)];
    }

    private static void RequireWidth(EvenSweep sweep, double widthSeconds)
    {
        // The slack lets through a width that was copied from these messages, which round it.
        const double Slack = 1e-12;
        var width = EvenSweep.Nanoseconds(widthSeconds);
        var narrowest = 2 * LeastEdgeResolutions * sweep.ResolutionSeconds;
        if (!double.IsFinite(widthSeconds) || widthSeconds <= 0 || widthSeconds < narrowest - Slack)
        {
            throw new InputException(
                $"A time gate of {width} is narrower than a sweep from {sweep.Describe()} can resolve; "
                    + $"make it at least {EvenSweep.Nanoseconds(narrowest)}, or sweep a wider span."
            );
        }

        // Both edges and one resolution of stopband must fit between the gate and its alias.
        var widest = sweep.AliasFreeSeconds - (((2 * MostEdgeResolutions) + 1) * sweep.ResolutionSeconds);
        if (widthSeconds > widest + Slack)
        {
            throw new InputException(
                $"A time gate of {width} is too wide "
                    + $"for a sweep whose delays repeat every {EvenSweep.Nanoseconds(sweep.AliasFreeSeconds)}; "
                    + $"make it at most {EvenSweep.Nanoseconds(widest)}, or sweep more points."
            );
        }
    }

    private double Passband(double lag) => PassWeight * Band(PassSeconds, lag);

    // The transform of the delays within a half-width of zero, at a lag in steps.
    private double Band(double halfWidthSeconds, double lag)
    {
        var share = 2 * halfWidthSeconds / _sweep.AliasFreeSeconds;
        return share * Trig.Sinc(share * lag);
    }
}
