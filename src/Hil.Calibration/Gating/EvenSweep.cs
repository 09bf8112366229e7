using System.Numerics;
using Hil.Core.Input;
using static System.FormattableString;

namespace Hil.Calibration.Gating;

/// <summary>Frequencies that rise in equal steps, which is what a transform to delay needs.</summary>
internal sealed record EvenSweep(double StartHertz, double StepHertz, int Points)
{
    public const int FewestPoints = 11;

    // Files round their frequencies. This share of a step turns a phase by at most 0.7 degrees at any delay.
    private const double StepTolerance = 0.002;

    public double SpanHertz => StepHertz * (Points - 1);

    /// <summary>Paths whose delays differ by this many seconds look the same at every point.</summary>
    public double AliasFreeSeconds => 1 / StepHertz;

    /// <summary>One over the span.</summary>
    public double ResolutionSeconds => 1 / SpanHertz;

    public static EvenSweep Of(IReadOnlyList<double> hertz)
    {
        if (hertz.Count < FewestPoints)
        {
            throw new InputException(
                Invariant($"A time gate needs a sweep of at least {FewestPoints} points; this one has {hertz.Count}.")
            );
        }

        var step = (hertz[^1] - hertz[0]) / (hertz.Count - 1);
        var sweep = new EvenSweep(hertz[0], step, hertz.Count);
        if (!double.IsFinite(step) || step <= 0)
        {
            throw new InputException($"A time gate needs rising frequencies; this sweep runs from {sweep.Describe()}.");
        }

        for (var point = 0; point < hertz.Count; point++)
        {
            if (!sweep.IsAt(point, hertz[point]))
            {
                var found = Gigahertz(hertz[point]);
                var expected = Gigahertz(sweep.HertzAt(point));
                throw new InputException(
                    "A time gate needs a linear sweep in equal steps; "
                        + Invariant($"point {point + 1} is at {found} and would have to be at {expected}.")
                );
            }
        }

        return sweep;
    }

    public static string Gigahertz(double hertz) => Invariant($"{hertz / 1e9:0.#########} GHz");

    public static string Nanoseconds(double seconds) => Invariant($"{seconds * 1e9:0.###} ns");

    public double HertzAt(double point) => StartHertz + (point * StepHertz);

    public bool IsAt(int point, double hertz) => Math.Abs(hertz - HertzAt(point)) <= StepTolerance * StepHertz;

    /// <summary>
    /// Where a frequency lies, in steps from the first point. Rounding in a file does not move it off a point.
    /// </summary>
    public double PositionOf(double hertz)
    {
        var position = (hertz - StartHertz) / StepHertz;
        if (Math.Abs(position - Math.Round(position)) <= StepTolerance)
        {
            position = Math.Round(position);
        }

        if (double.IsNaN(position) || position < 0 || position > Points - 1)
        {
            throw new InputException(
                $"A gated value at {Gigahertz(hertz)} needs a sweep around it; this one runs from {Describe()}."
            );
        }

        return position;
    }

    /// <summary>How much later one delay is than another, taking the alias that is nearest.</summary>
    public double Separation(double seconds, double fromSeconds) =>
        Math.IEEERemainder(seconds - fromSeconds, AliasFreeSeconds);

    public void RequireTrace(IReadOnlyList<Complex> trace)
    {
        if (trace.Count != Points)
        {
            throw new InputException(
                Invariant($"A trace has {trace.Count} points, and the sweep that it is gated on has {Points}.")
            );
        }

        for (var point = 0; point < Points; point++)
        {
            if (!Complex.IsFinite(trace[point]))
            {
                throw new InputException(
                    $"A trace has no finite value at {Gigahertz(HertzAt(point))}; a time gate needs every point."
                );
            }
        }
    }

    public string Describe() => $"{Gigahertz(StartHertz)} to {Gigahertz(HertzAt(Points - 1))}";
}
