using System.Diagnostics;
using Hil.Calibration.Steering;
using MathNet.Numerics.Statistics;

namespace Hil.Benchmarks.Calibration;

/// <summary>How good the designer's patterns are on the simulator's truth, after a fit to noisy readings.</summary>
internal static class SteeringBenchmark
{
    private const int Beams = 20;
    private const int CodebookBeams = 1000;
    private const int Ceilings = 4;

    public static Task RunAsync(string[] args)
    {
        var cases = SteeringCase
            .All.Where(entry => entry.Key.Contains(args.FirstOrDefault() ?? "", StringComparison.Ordinal))
            .ToArray();
        PrintTable(
            cases,
            OneBeam,
            "over the phase search, worst",
            "mean",
            "as a codebook, worst",
            "over the hologram, mean",
            "ms"
        );
        var large = cases.Where(entry => entry.Value.Fit.Response.Feeder.Count == 256).ToArray();
        PrintTable(large, Null, "depth on the model, worst", "on the truth, worst", "median", "true cost, worst", "ms");
        PrintTable(
            large,
            Ceiling,
            "without a ceiling, mean",
            "under -15 dB, worst",
            "cost, mean",
            "under -20 dB, worst",
            "cost, mean",
            "ms"
        );
        return Task.CompletedTask;
    }

    private static void PrintTable(
        KeyValuePair<string, SteeringCase>[] cases,
        Func<SteeringCase, double[]> figures,
        params string[] headers
    )
    {
        Console.WriteLine($"\n| surface | {string.Join(" | ", headers)} |");
        Console.WriteLine("| --- |" + string.Concat(headers.Select(_ => " --- |")));
        foreach (var (name, steered) in cases)
        {
            Console.WriteLine($"| {name} | {string.Join(" | ", figures(steered).Select(figure => $"{figure:F2}"))} |");
        }
    }

    private static double[] OneBeam(SteeringCase steered)
    {
        var directions = SteeringCase.Directions(Beams);
        var results = Design(
            steered,
            directions.Select(beam => new BeamRequest { Beams = [beam] }),
            out var milliseconds
        );
        var references = Array.ConvertAll(directions, steered.ReferenceDb);
        IEnumerable<double> Margins(IEnumerable<SteeredPattern> patterns) =>
            patterns.Select((result, i) => steered.TrueDb(result.Pattern, directions[i]) - references[i]);

        var overHologram = results.Zip(directions, (result, beam) =>
            steered.TrueDb(result.Pattern, beam) - steered.TrueDb(result.NominalPattern, beam)
        );
        var codebook = new BeamDesigner(steered.Fit)
            .Codebook(SteeringCase.Directions(CodebookBeams))
            .Take(Beams)
            .ToArray();
        return
        [
            Margins(results).Min(),
            Margins(results).Average(),
            Margins(codebook).Min(),
            overHologram.Average(),
            milliseconds,
        ];
    }

    private static double[] Null(SteeringCase steered)
    {
        var results = Design(steered, SteeringCase.BeamsWithNulls(Beams), out var milliseconds);
        var plain = Design(steered, results.Select(result => result.Request with { Nulls = [] }), out _);
        double BeamDb(SteeredPattern result) => steered.TrueDb(result.Pattern, result.Request.Beams[0]);

        var depths = Array.ConvertAll(results, result =>
            BeamDb(result) - steered.TrueDb(result.Pattern, result.Request.Nulls[0])
        );
        var costs = plain.Zip(results, (without, with) => BeamDb(without) - BeamDb(with));
        return
        [
            results.Min(result => result.BeamsDb[0] - result.NullsDb[0]),
            depths.Min(),
            depths.Median(),
            costs.Max(),
            milliseconds,
        ];
    }

    // These figures are the model's.
    private static double[] Ceiling(SteeringCase steered)
    {
        var requests = SteeringCase.Directions(Ceilings).Select(beam => new BeamRequest { Beams = [beam] }).ToArray();
        var plain = Design(steered, requests, out var milliseconds);
        List<double> figures = [plain.Average(result => result.SidelobeDb!.Value)];
        foreach (var ceiling in new[] { -15.0, -20 })
        {
            var results = Design(
                steered,
                requests.Select(request => request with { SidelobeCeilingDb = ceiling }),
                out milliseconds
            );
            figures.Add(results.Max(result => result.SidelobeDb!.Value));
            figures.Add(plain.Zip(results, (without, with) => without.BeamsDb[0] - with.BeamsDb[0]).Average());
        }

        return [.. figures, milliseconds];
    }

    private static SteeredPattern[] Design(
        SteeringCase steered,
        IEnumerable<BeamRequest> requests,
        out double millisecondsEach
    )
    {
        var designer = new BeamDesigner(steered.Fit);
        var clock = Stopwatch.StartNew();
        SteeredPattern[] results = [.. requests.Select(request => designer.Design(request))];
        millisecondsEach = clock.Elapsed.TotalMilliseconds / results.Length;
        return results;
    }
}
