using System.Numerics;
using Hil.Bench.Procedures.Reports;
using Hil.Calibration.Gating;
using Hil.Calibration.Measurements;
using Hil.Core.Kernels;
using Hil.Drivers.Receivers;
using UnitsNet;
using static System.FormattableString;

namespace Hil.Bench.Procedures.Sweep;

/// <summary>The figures in the report of a frequency sweep.</summary>
internal static class SweepPlots
{
    /// <summary>
    /// Against frequency: what one element adds at each level, the phase of that, and the readings of uniform patterns.
    /// </summary>
    /// <param name="readings">By frequency and then pattern.</param>
    public static IEnumerable<ReportFigure> LevelPlots(
        SweepDesign design,
        double[] gigahertz,
        Complex[][] readings,
        LevelResponse[] responses,
        LevelScale scale
    )
    {
        const string XTitle = "frequency (GHz)";
        var top = design.Levels.Length - 1;
        int[] levels = responses[0].Ratios.Length > 0 ? [.. Enumerable.Range(0, top + 1)] : [top];
        Curve OfLevel(int index, IEnumerable<double> values) =>
            new(Invariant($"level {design.Levels[index]}"), gigahertz, [.. values]) { Colour = top - index };
        double Difference(LevelResponse response, int index) =>
            Decibels.OfPower(response.DifferencePower * (index == top ? 1 : response.Ratios[index].Power()));

        var differences = Array.ConvertAll(levels, index =>
            OfLevel(index, responses.Select(response => Difference(response, index)))
        );
        yield return new LinePlot(
            "What one element adds to the reading when it goes from level 0 to each level, "
                + "as a mean over the elements.",
            XTitle,
            $"difference from level 0 ({scale.Unit})",
            differences
        );
        if (levels.Length > 1)
        {
            yield return new LinePlot(
                "The phase of that difference, against the highest level's.",
                XTitle,
                "phase (°)",
                [
                    .. levels.Select(index =>
                        OfLevel(
                            index,
                            responses.Select(response => double.RadiansToDegrees(response.Ratios[index].Phase))
                        )
                    ),
                ]
            );
        }

        var off = new Curve("level 0", gigahertz, [.. readings.Select(row => Decibels.OfAmplitude(row[0]))])
        {
            Colour = top + 1,
            Style = CurveStyle.Dashed,
        };
        var uniform = design.Levels.Select(
            (_, index) =>
                OfLevel(index, readings.Select(row => Decibels.OfAmplitude(row[SweepDesign.UniformAt(index)])))
        );
        yield return new LinePlot(
            "The reading with every element at one level. Its dips can be nulls of the array, and not of the elements.",
            XTitle,
            scale.Title,
            [off, .. uniform]
        );
    }

    /// <summary>The power delay profile, which shows echoes. It needs phases, and evenly spaced frequencies.</summary>
    public static IEnumerable<ReportFigure> DelayPlot(double[] gigahertz, Complex[][] readings, bool hasPhase)
    {
        const int FewestPoints = 11;
        const double RangeDb = 70;
        const double WrapShare = 0.9;
        var grid = FrequencyGrid.Through([.. gigahertz.Select(value => Frequency.FromGigahertz(value))]);
        if (!hasPhase || grid is not { Points: >= FewestPoints })
        {
            yield break;
        }

        var profile = DelayProfile.Of(
            grid.Hertz,
            readings[0].Select((_, pattern) => Array.ConvertAll(readings, row => row[pattern]))
        );
        var peak = Decibels.OfPower(profile.Powers.Max());

        // The last tenth is drawn before zero, so that a path at zero does not show its other half as a late echo.
        var period = 1 / grid.Step;
        var points = profile
            .DelaysSeconds.Zip(profile.Powers, (delay, power) =>
                (Delay: delay > WrapShare * period ? delay - period : delay, Power: power)
            )
            .OrderBy(point => point.Delay)
            .ToArray();
        var curve = new Curve(
            null,
            [.. points.Select(point => point.Delay * 1e9)],
            [.. points.Select(point => Decibels.OfPower(point.Power) - peak)]
        );
        yield return new LinePlot(
            "Mean power against delay. Peaks after the first are echoes, "
                + "which a time gate can take out. Longer delays wrap round.",
            "delay (ns)",
            "relative power (dB)",
            [curve]
        )
        {
            Floor = -RangeDb,
        };
    }
}
