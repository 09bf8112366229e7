using System.Numerics;
using Hil.Bench.Files;
using Hil.Bench.Measuring;
using Hil.Bench.Procedures.Reports;
using Hil.Bench.Store;
using Hil.Calibration.Measurements;
using Hil.Core.Channels;
using Hil.Drivers;
using UnitsNet;
using static System.FormattableString;

namespace Hil.Bench.Procedures.Sweep;

/// <summary>The report of a frequency sweep: where on and off differ most, and the 3 dB band around that.</summary>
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
        var from = BandEdge(gigahertz, difference, best, -1);
        var to = BandEdge(gigahertz, difference, best, +1);
        var scale = LevelScale.Of(run);
        var reachesAnEnd = from is null || to is null;
        var band = reachesAnEnd
            ? ""
            : Invariant($" They are within {BandDb} dB of that from {from:F3} to {to:F3} GHz.");
        return new ProcedureReport
        {
            Sentences =
            [
                Invariant($"On and off differ most at {gigahertz[best]:F3} GHz.") + band,
                "The difference includes the response of the feed, the source's antenna and the cables.",
            ],
            Warnings = [.. Warnings(responses, best, hasPhase, reachesAnEnd)],
            Figures =
            [
                .. SweepPlots.LevelPlots(design, gigahertz, readings, responses, scale),
                .. SweepPlots.DelayPlot(gigahertz, readings, hasPhase),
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
    private static double? BandEdge(double[] gigahertz, double[] difference, int best, int step)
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
        var peakDb = Decibels.OfPower(responses[best].DifferencePower);
        var noiseDb = Decibels.OfPower(responses.Average(response => response.NoisePower));
        if (peakDb - noiseDb < LeastOverNoiseDb)
        {
            yield return "The patterns change the reading by little more than the noise at every frequency, "
                + "so no band was found; check the bias and the cables.";
        }
        else if (reachesAnEnd)
        {
            yield return Invariant($"The difference stays within {BandDb} dB of its peak up to an end of the sweep, ")
                + "so the band is wider, or lies elsewhere; sweep further.";
        }

        if (!hasPhase)
        {
            yield return "Without phases the difference is estimated from the spread of the powers, "
                + "and can be 3 dB out.";
        }
    }
}
