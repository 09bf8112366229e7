using System.Numerics;
using Hil.Drivers.Controllers;

namespace Hil.Drivers.Receivers;

/// <summary>
/// One capture that spans a timer-stepped list, from the controller's pulse at the start of the first dwell.
/// A reading is the mean over the middle two thirds of a dwell; the sixths at each end absorb the timing errors.
/// </summary>
internal sealed record TimedCapture(ListPace Pace, int Count, double SampleRate)
{
    private const double Guard = 1.0 / 6;

    // A controller reports a step that is a sixteenth of the dwell late. The rest of the guard is for the drift of its
    // clock.
    private const double DriftAllowed = Guard - (1.0 / 16);

    public int Samples =>
        (int)
            Math.Ceiling(
                ((Pace.Slices?[^1] ?? (Count - 1) * Pace.Step) + Pace.Stepping.Dwell).TotalSeconds * SampleRate
            );

    public static ListPace PaceWith(
        ControllerCapabilities controller,
        double sampleRate,
        int samplesPerReading,
        int maxSamples
    )
    {
        var dwell = ControllerSetup.WholeMicroseconds(
            Math.Clamp(
                Math.Max(4, samplesPerReading) / sampleRate / (1 - (2 * Guard)),
                controller.ShortestDwell.TotalSeconds,
                10
            )
        );
        var step = controller.Ramp + controller.Settling + dwell;
        var longest = Math.Min(
            maxSamples / (step.TotalSeconds * sampleRate),
            DriftAllowed * (dwell / step) / Math.Max(controller.ClockTolerance, 1e-6)
        );
        return new ListPace(new ListStepping(ByTimer: true, dwell), step, (int)Math.Max(1, longest));
    }

    public static Complex Mean(ReadOnlySpan<Complex> samples)
    {
        var sum = Complex.Zero;
        foreach (var sample in samples)
        {
            sum += sample;
        }

        return sum / samples.Length;
    }

    public Complex[] Cut(Complex[] samples)
    {
        var step = Pace.Step.TotalSeconds * SampleRate;
        var dwell = Pace.Stepping.Dwell.TotalSeconds * SampleRate;
        var length = (int)Math.Max(1, (dwell * (1 - (2 * Guard))) + 1e-6);
        if (Pace.Slices is [_, var spacing, ..])
        {
            length = (int)Math.Clamp(spacing.TotalSeconds * SampleRate, 1, length);
        }

        var starts = Pace.Slices?.Select(delay => delay.TotalSeconds * SampleRate)
            ?? Enumerable.Range(0, Count).Select(k => (k * step) + (Guard * dwell));
        length = Pace.SamplesKept ?? length;
        var windows = starts.Select(start => new ArraySegment<Complex>(
            samples,
            Math.Min((int)Math.Ceiling(start - 1e-6), samples.Length - length),
            length
        ));
        return Pace.SamplesKept is null
            ? [.. windows.Select(window => Mean(window))]
            : [.. windows.SelectMany(window => window)];
    }
}
