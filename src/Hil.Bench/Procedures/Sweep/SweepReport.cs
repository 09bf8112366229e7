using System.Numerics;
using Hil.Bench.Files;
using Hil.Bench.Measuring;
using Hil.Bench.Procedures.Reports;
using Hil.Bench.Store;
using Hil.Calibration.Gating;
using Hil.Calibration.Measurements;
using Hil.Core.Channels;
using Hil.Core.Kernels;
using Hil.Drivers;
using Hil.Drivers.Receivers;
using UnitsNet;
using static System.FormattableString;

namespace Hil.Bench.Procedures.Sweep;

/// <summary>The report of a frequency sweep.</summary>
internal static class SweepReport
{
    private const double BandDb = 3;
    private const double LeastOverNoiseDb = 10;

    /// <summary>Null until every pattern has been measured at every frequency.</summary>
    public static ProcedureReport? Create(StoredRun run)
    {
        if (MeasuredRows.ApOf(run) is not { } ap)
        {
            return null;
        }

        var station = BenchFile.Of(run).StationOf(ap);
        var controller = run.Devices().Single(device => device.Name == station.Devices[DeviceKind.Controller].Name);
        var design = new SweepDesign(station.Surface.ElementCount, controller.HighestLevel ?? 1);
        var byFrequency = new SortedDictionary<double, List<Complex>>();
        var hasPhase = true;
        foreach (var chunk in MeasuredRows.ChunksOf(run))
        {
            byFrequency.TryAdd(chunk.Frequency.Hertz, []);
            byFrequency[chunk.Frequency.Hertz].AddRange(chunk.Readings);
            hasPhase &= chunk.Coherence == Coherence.Throughout;
        }

        if (byFrequency.Count < 2 || byFrequency.Values.Any(readings => readings.Count != design.Patterns.Length))
        {
            return null;
        }

        double[] gigahertz = [.. byFrequency.Keys.Select(hertz => hertz / 1e9)];
        Complex[][] readings = [.. byFrequency.Values.Select(row => row.ToArray())];
        var responses = Array.ConvertAll(readings, row => LevelResponse.Of(design, row, hasPhase));
        var difference = Array.ConvertAll(responses, response => Decibels.OfPower(response.DifferencePower));
        var best = difference.IndexOf(difference.Max());
        var from = Edge(gigahertz, difference, best, -1);
        var to = Edge(gigahertz, difference, best, +1);
        var scale = LevelScale.Of(run);
        var band =
            from is null || to is null
                ? ""
                : Invariant($" They are within {BandDb} dB of that from {from:F3} to {to:F3} GHz.");
        return new ProcedureReport
        {
            Sentences =
            [
                Invariant($"On and off differ most at {gigahertz[best]:F3} GHz.") + band,
                "The difference includes the response of the feed, the source's antenna and the cables.",
            ],
            Warnings = [.. Warnings(responses, best, hasPhase, from is null || to is null)],
            Figures =
            [
                .. Figures(design, gigahertz, readings, responses, scale),
                .. DelayPlot(gigahertz, readings, hasPhase),
            ],
            Values = new
            {
                scale.Unit,
                BestHz = byFrequency.Keys.ElementAt(best),
                BandStartHz = from * 1e9,
                BandStopHz = to * 1e9,
                FrequencyHz = byFrequency.Keys.ToArray(),
                DifferenceDb = difference,
            },
        };
    }

    /// <summary>
    /// Where the difference first falls out of the band on one side; null when it does not within the sweep.
    /// </summary>
    private static double? Edge(double[] gigahertz, double[] difference, int best, int step)
    {
        var limit = difference[best] - BandDb;
        for (var point = best + step; point >= 0 && point < gigahertz.Length; point += step)
        {
            if (difference[point] < limit)
            {
                var share = (difference[point - step] - limit) / (difference[point - step] - difference[point]);
                return double.Lerp(gigahertz[point - step], gigahertz[point], share);
            }
        }

        return null;
    }

    private static IEnumerable<string> Warnings(LevelResponse[] responses, int best, bool hasPhase, bool reachesAnEnd)
    {
        if (
            Decibels.OfPower(responses[best].DifferencePower)
                - Decibels.OfPower(responses.Average(response => response.NoisePower))
            < LeastOverNoiseDb
        )
        {
            yield return "The patterns change the reading by little more than the noise at "
                + "every frequency, so no band was found; check the bias and the cables.";
        }
        else if (reachesAnEnd)
        {
            yield return Invariant($"The difference stays within {BandDb} dB of its peak up to an end ")
                + "of the sweep, so the band is wider, or lies elsewhere; sweep further.";
        }

        if (!hasPhase)
        {
            yield return "Without phases the difference is estimated from "
                + "the spread of the powers, and can be 3 dB out.";
        }
    }

    private static IEnumerable<ReportFigure> Figures(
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
            "What one element adds to the reading when it goes from "
                + "level 0 to each level, as a mean over the elements.",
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

    private static IEnumerable<ReportFigure> DelayPlot(double[] gigahertz, Complex[][] readings, bool hasPhase)
    {
        const int FewestPoints = 11;
        const double RangeDb = 70;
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
                (Delay: delay > 0.9 * period ? delay - period : delay, Power: power)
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
