using System.Numerics;
using System.Text.Json;
using Hil.Bench.Measuring;
using Hil.Bench.Procedures;
using Hil.Bench.Procedures.Reports;
using Hil.Bench.Running;
using Hil.Bench.Store;
using Hil.Calibration.Measurements;
using Hil.Core.Kernels;
using Hil.Core.Surfaces;
using Hil.Host.CommandLine;

namespace Hil.Bench.Tests.Procedures;

/// <summary>One surface on a turntable, and what the tests of procedures share.</summary>
internal static class Lab
{
    public const string Faulty = "gain_error_db = 1\nphase_error_deg = 25\noff_leakage = 0.1\ndead_elements = 1\n";

    public static string Toml(
        string simulation = Faulty,
        string surface = "columns = 6\nrows = 5\nlevels = 2",
        string receiver = "keysight-pna",
        string devices = "",
        string more = ""
    ) =>
        $"{TestBench.OneAp}[radio]\nfrequency = '12 GHz'\n[surface]\n{surface}\n[devices]\n"
        + $"receiver = 'simulated:{receiver}'\n{devices}\n{more}\n[simulation]\n{simulation}\n";

    /// <param name="options">Such as <c>theta=0:10:5 phi=90</c>.</param>
    public static Func<RunSettings, RunSettings> Asking(
        string procedure,
        string options = "",
        IReadOnlyList<Pattern> patterns = null
    ) =>
        settings =>
            settings with
            {
                Procedure = procedure,
                Options = options
                    .Split(' ', StringSplitOptions.RemoveEmptyEntries)
                    .Select(option => option.Split('='))
                    .ToDictionary(pair => pair[0], pair => pair[1]),
                Patterns = patterns is null ? null : [new PatternBatch(patterns)],
            };

    public static Pattern[] RandomPatterns(this TestBench bench, int count) =>
        Stations.RandomPatterns.For(bench.Session.Stations[0], "test", count);

    public static ProcedureReport ReportOf(StoredRun run) =>
        ProcedureRegistry.BuiltIn.Find(run.Summary().Procedure).Report(run);

    public static JsonElement ValuesOf(StoredRun run) =>
        JsonSerializer.SerializeToElement(ReportOf(run).Values, JsonFormat.Options);

    public static double Number(this JsonElement parent, string name) => parent.GetProperty(name).GetDouble();

    public static Reading[] Rows(StoredRun run) => [.. MeasuredRows.Of(MeasuredRows.ChunksOf(run))];

    /// <summary>The simulator's own S21 for a far source behind 50 dB of range.</summary>
    public static Complex Truth(this TestBench bench, Pattern pattern, Direction direction) =>
        bench.Simulator.Stations[0].Surface.Truth.Predict(pattern, direction) * Math.Pow(10, -2.5);

    /// <summary>After the best common gain.</summary>
    public static double ErrorDb(IEnumerable<(Complex Found, Complex True)> pairs)
    {
        var all = pairs.ToArray();
        var gain =
            all.Aggregate(Complex.Zero, (sum, pair) => sum + pair.True.TimesConjugate(pair.Found))
            / all.Sum(pair => pair.Found.Power());
        return 10
            * Math.Log10(
                all.Sum(pair => ((gain * pair.Found) - pair.True).Power()) / all.Sum(pair => pair.True.Power())
            );
    }
}
