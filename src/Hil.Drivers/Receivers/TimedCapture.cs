using System.Numerics;
using Hil.Drivers.Controllers;

namespace Hil.Drivers.Receivers;

/// <summary>
/// One capture that spans a timer-stepped list, from the controller's pulse at the start of the first dwell.
/// A reading is the mean over the middle two thirds of a dwell; the sixths at each end absorb the timing errors.
/// </summary>
internal sealed record TimedCapture(ListPace Pace, int Count, double SampleRate)
{
    /// <summary>The share of a dwell that is left out at each end.</summary>
    private const double Guard = 1.0 / 6;

    // A controller reports a step that is a sixteenth of the dwell late. The rest of the guard is for the drift of its
    // clock.
    private const double DriftAllowed = Guard - (1.0 / 16);

    private const int FewestSamplesPerReading = 4;
    private const double LeastClockTolerance = 1e-6;

    /// <summary>Keeps a whole number of samples from becoming its neighbour through floating-point error.</summary>
    private const double Rounding = 1e-6;

    /// <summary>The length of the whole capture, which ends a dwell after its last reading begins.</summary>
    public int Samples
    {
        get
        {
            var lastStart = Pace.Slices?[^1] ?? (Count - 1) * Pace.Step;
            return (int)Math.Ceiling((lastStart + Pace.Stepping.Dwell).TotalSeconds * SampleRate);
        }
    }

    /// <summary>The shortest dwell that holds a reading and its guards, and the longest list at that dwell.</summary>
    public static ListPace PaceWith(
        ControllerCapabilities controller,
        double sampleRate,
        int samplesPerReading,
        int maxSamples
    )
    {
        var readingSeconds = Math.Max(FewestSamplesPerReading, samplesPerReading) / sampleRate;
        var dwellSeconds = Math.Clamp(
            readingSeconds / (1 - (2 * Guard)),
            controller.ShortestDwell.TotalSeconds,
            ControllerSetup.LongestWait.TotalSeconds
        );
        var dwell = ControllerSetup.WholeMicroseconds(dwellSeconds);
        var step = controller.Ramp + controller.Settling + dwell;

        var mostInMemory = maxSamples / (step.TotalSeconds * sampleRate);
        // After n steps the clocks differ by n * step * tolerance, which must stay below DriftAllowed * dwell.
        var mostBeforeDrift = DriftAllowed * (dwell / step) / Math.Max(controller.ClockTolerance, LeastClockTolerance);
        var longest = Math.Min(mostInMemory, mostBeforeDrift);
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

    /// <summary>
    /// Cuts the capture into a window for each pattern or slice, and gives their means or their samples.
    /// </summary>
    public Complex[] Cut(Complex[] samples)
    {
        // All of these are in samples.
        var step = Pace.Step.TotalSeconds * SampleRate;
        var dwell = Pace.Stepping.Dwell.TotalSeconds * SampleRate;
        var length = (int)Math.Max(1, (dwell * (1 - (2 * Guard))) + Rounding);
        if (Pace.Slices is [_, var spacing, ..])
        {
            length = (int)Math.Clamp(spacing.TotalSeconds * SampleRate, 1, length);
        }

        var starts = Pace.Slices?.Select(delay => delay.TotalSeconds * SampleRate)
            ?? Enumerable.Range(0, Count).Select(k => (k * step) + (Guard * dwell));
        length = Pace.SamplesKept ?? length;
        var windows = starts.Select(start => new ArraySegment<Complex>(
            samples,
            Math.Min((int)Math.Ceiling(start - Rounding), samples.Length - length),
            length
        ));
        return Pace.SamplesKept is null
            ? [.. windows.Select(window => Mean(window))]
            : [.. windows.SelectMany(window => window)];
    }
}
