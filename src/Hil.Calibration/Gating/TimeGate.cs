using System.Numerics;
using Hil.Core.Input;
using static System.FormattableString;

namespace Hil.Calibration.Gating;

/// <summary>
/// A range of delays to keep, so that a room's echoes are taken out of a frequency sweep. Each edge is centred on its
/// nominal place, and takes a quarter of the width to each side, but at least one and at most two over the span.
/// </summary>
/// <param name="CentreSeconds">Null to centre the gate on the direct path, which is the first to arrive.</param>
/// <param name="WidthSeconds">The time from start to stop. At least two over the span of the sweep.</param>
public sealed record TimeGate(double? CentreSeconds, double WidthSeconds)
{
    // No sweep has points close enough for a longer delay, so such a number has lost its unit.
    private const double LongestSeconds = 1e-3;

    /// <summary>Reads a width such as <c>4ns</c>, or a start and a stop such as <c>12ns:16ns</c>.</summary>
    /// <exception cref="InputException">The text is neither.</exception>
    public static TimeGate Parse(string text)
    {
        var gate = Array.ConvertAll(text.Split(':'), ParseSeconds) switch
        {
            [{ } width] => new TimeGate(null, width),
            [{ } start, { } stop] => new TimeGate((start + stop) / 2, stop - start),
            _ => null,
        };
        if (gate is not { WidthSeconds: > 0 })
        {
            throw new InputException(
                $"{UserText.Quote(text)} is not a time gate; "
                    + "give a width with its unit, such as 4ns, or a start and a later stop, such as 12ns:16ns."
            );
        }

        return gate;
    }

    /// <summary>Places the gate on a sweep, with one centre for all the traces of a measurement.</summary>
    /// <param name="sweepHertz">At least 11 frequencies that rise in equal steps.</param>
    /// <param name="tracesToFindTheCentreFrom">
    /// Read once. Traces of different patterns serve best, because crosstalk does not change with the pattern. With a
    /// given centre they are only checked against it, and there may be none.
    /// </param>
    /// <exception cref="InputException">
    /// The sweep is short or uneven, it cannot hold this gate, or the traces show no path to centre it on.
    /// </exception>
    public GateFilter For(
        IReadOnlyList<double> sweepHertz,
        IEnumerable<IReadOnlyList<Complex>> tracesToFindTheCentreFrom
    )
    {
        var sweep = EvenSweep.Of(sweepHertz);
        var shape = new GateShape(sweep, WidthSeconds);
        if (CentreSeconds is { } given && !double.IsFinite(given))
        {
            throw new InputException(Invariant($"A time gate's centre is {given}; it must be a finite delay."));
        }

        var paths = new PathFinder(sweep, DelayProfile.Of(sweepHertz, tracesToFindTheCentreFrom));
        var centre = CentreSeconds ?? FindCentre(sweep, paths);
        return new GateFilter(sweep, shape, centre, [.. paths.Warnings(centre, shape)]);
    }

    /// <summary>The text that <see cref="Parse"/> reads, to the picosecond.</summary>
    public override string ToString()
    {
        static string Text(double seconds) => Invariant($"{seconds * 1e9:0.###}ns");
        return CentreSeconds is { } centre
            ? $"{Text(centre - (WidthSeconds / 2))}:{Text(centre + (WidthSeconds / 2))}"
            : Text(WidthSeconds);
    }

    private static double? ParseSeconds(string text) =>
        Dimension.Time.TryParse(text, out var seconds) && Math.Abs(seconds) <= LongestSeconds ? seconds : null;

    private double FindCentre(EvenSweep sweep, PathFinder paths)
    {
        if (!paths.HasPath)
        {
            throw new InputException(
                "No path stands out in these sweeps, so the time gate cannot be centred; "
                    + "give its start and stop, such as 12ns:16ns, or sweep more points."
            );
        }

        // An analyser that is calibrated at the antennas can show the direct path just before zero.
        var isJustBeforeZero = sweep.AliasFreeSeconds - paths.DirectSeconds < WidthSeconds / 2;
        return isJustBeforeZero ? paths.DirectSeconds - sweep.AliasFreeSeconds : paths.DirectSeconds;
    }
}
