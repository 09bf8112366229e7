using System.Numerics;
using Hil.Bench.Files;
using Hil.Bench.Measuring;
using Hil.Bench.Procedures.Reports;
using Hil.Bench.Store;
using Hil.Calibration.Files;
using Hil.Calibration.Optimising;
using Hil.Core.Input;
using Hil.Core.Surfaces;
using static System.FormattableString;

namespace Hil.Bench.Procedures.Optimise;

/// <summary><c>hil optimise</c>: searches on live readings, with no calibration.</summary>
internal sealed class OptimiseProcedure : SurfaceProcedure
{
    private const int HighestPort = 4095;

    public override string Name => "optimise";

    public override string Description =>
        "Raise or null the live reading with no calibration, or raise one switch port against others.";

    public override IReadOnlyList<ProcedureOption> Options { get; } =
    [
        new("goal", "raise", "One of raise, null and contrast. Default: raise, or contrast when against is given."),
        new(
            "readings",
            "200",
            "How many patterns to measure on each port. Default: 1.5 for each "
                + "element, or 4 without phases, and more for a null. Give more in noise."
        ),
        new("port", "0", "The switch port to raise or null. Default: the calibration antenna's."),
        new("against", "1,2", "The switch ports to keep low."),
        CommonOptions.Theta,
        CommonOptions.Phi,
        new("frequency", "12GHz", "Default: the surface's."),
    ];

    public override void Check(ProcedureRequest request)
    {
        var (settings, ports) = Plan(request);
        settings.Validate();
        Array.ForEach(ports, request.Require);
    }

    public override async Task RunAsync(ProcedureContext context, CancellationToken cancellationToken)
    {
        var (settings, ports) = Plan(context.Request);
        async Task<Complex[][]> MeasureAsync(IReadOnlyList<Pattern> patterns, CancellationToken token)
        {
            var readings = new Complex[ports.Length][];
            foreach (var (index, port) in ports.Index())
            {
                var measured = await context.ReadAsync(port with { Patterns = patterns }, token).ConfigureAwait(false);
                readings[index] = settings.HasPhase
                    ? measured
                    : Array.ConvertAll(measured, Complex (reading) => reading.Magnitude);
            }

            return readings;
        }

        context.ExpectedReadings = (long)settings.Budget * ports.Length;
        var found = await PatternOptimiser.RunAsync(settings, MeasureAsync, cancellationToken).ConfigureAwait(false);
        foreach (var warning in found.Warnings)
        {
            context.Warn(warning);
        }

        context.SaveResult(
            new OptimiseResult(
                settings.Goal,
                found.Pattern.Levels.ToArray(),
                found.LevelDb,
                found.TypicalLevelDb,
                found.Readings,
                [.. ports.Select(port => port.Port)],
                found.PortLevelsDb,
                found.History
            )
        );
    }

    public override void WriteOutput(StoredRun run, TextWriter writer)
    {
        var result = run.Result<OptimiseResult>()
            ?? throw new InputException($"Run {run.Id} has found no pattern yet; hil resume continues it.");
        PatternFile.Write(writer, new Pattern(result.Levels));
    }

    public override ProcedureReport Report(StoredRun run)
    {
        if (run.Result<OptimiseResult>() is not { } result)
        {
            return base.Report(run);
        }

        var scale = LevelScale.Of(run);
        var isContrast = result.Goal == OptimiserGoal.Contrast;
        var unit = isContrast ? "dB" : scale.Unit;
        var change = result.LevelDb - result.TypicalLevelDb;
        var history = new Curve(
            "best so far",
            [.. result.History.Select(step => (double)step.Readings)],
            [.. result.History.Select(step => step.LevelDb)]
        );
        var typical = new Curve("random patterns", [0, result.Readings], [result.TypicalLevelDb, result.TypicalLevelDb])
        {
            Style = CurveStyle.Dashed,
        };
        var ports = result.Ports.Zip(result.PortLevelsDb, IReadOnlyList<string> (port, level) =>
            [port is null ? "calibration antenna" : Invariant($"{port}"), Invariant($"{level:F2}")]
        );
        return new ProcedureReport
        {
            Sentences =
            [
                Invariant($"After {result.Readings} patterns the {(isContrast ? "contrast" : "level")} ")
                    + Invariant($"is {result.LevelDb:F2} {unit}, confirmed by fresh readings. ")
                    + Invariant(
                        $"That is {Math.Abs(change):F1} dB {(change >= 0 ? "above" : "below")} a random pattern's."
                    ),
                $"--out saves the pattern, and so does: hil runs export {run.Id} --format output",
            ],
            Tables = isContrast ? [new ReportTable(["port", $"level ({scale.Unit})"], [.. ports])] : [],
            Figures =
            [
                new LinePlot(
                    "The search, batch by batch. Only the last point is confirmed.",
                    "patterns measured",
                    isContrast ? "contrast (dB)" : scale.Title,
                    [
                        history,
                        history with
                        {
                            Name = null,
                            Style = CurveStyle.Points,
                            Colour = 0,
                        },
                        typical with
                        {
                            Colour = 1,
                        },
                    ]
                ),
                new PatternPicture(
                    "The pattern. Dark is a high level.",
                    BenchFile.Of(run).StationOf(MeasuredRows.ApOf(run) ?? 0).Surface,
                    new Pattern(result.Levels)
                ),
            ],
            Values = result with { Unit = unit },
        };
    }

    /// <summary>The search's settings, and an empty batch for each port, the wanted one first.</summary>
    private static (OptimiserSettings Settings, PatternBatch[] Ports) Plan(ProcedureRequest request)
    {
        var options = request.Options;
        var frequencies = options.Frequencies("frequency");
        if (frequencies.Count > 1)
        {
            throw options.Refuse("frequency", "one frequency");
        }

        var wanted = new PatternBatch([])
        {
            Direction = CommonOptions.OneDirection(options),
            Frequencies = frequencies,
            Port = options.WholeNumber("port", 0, HighestPort),
        };
        var against = options.Numbers("against", 0, HighestPort);
        if (
            !against.All(double.IsInteger)
            || against.Append(wanted.Port ?? request.Station.Spec.CalibrationPort).Distinct().Count() <= against.Count
        )
        {
            throw options.Refuse("against", "ports that differ from each other and from the one to raise");
        }

        var goal = options.Choice<OptimiserGoal>("goal")
            ?? (against.Count > 0 ? OptimiserGoal.Contrast : OptimiserGoal.Raise);
        if (goal == OptimiserGoal.Contrast != against.Count > 0)
        {
            throw new InputException(
                "The goal contrast and the option against go together; give the ports to keep low, or leave both out."
            );
        }

        var settings = new OptimiserSettings(request.Surface.ElementCount, request.HighestLevel)
        {
            Goal = goal,
            Ports = 1 + against.Count,
            HasPhase = request.HasPhase,
            MostReadings = options.WholeNumber("readings", 1, int.MaxValue),
            Seed = request.Bench.Scenario.Seed,
            NominalSurface = frequencies is [var frequency] ? request.Surface.AtFrequency(frequency) : request.Surface,
        };
        return (settings, [wanted, .. against.Select(port => wanted with { Port = (int)port })]);
    }
}
