using System.Numerics;
using Hil.Bench.Procedures.Reports;
using Hil.Bench.Store;
using Hil.Calibration.Files;
using Hil.Calibration.Optimising;
using Hil.Core.Input;
using Hil.Core.Surfaces;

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
            "How many patterns to measure on each port. "
                + "Default: 1.5 for each element, or 4 without phases, and more for a null. Give more in noise."
        ),
        new("port", "0", "The switch port to raise or null. Default: the calibration antenna's."),
        new("against", "1,2", "The switch ports to keep low."),
        CommonOptions.Theta,
        CommonOptions.Phi,
        new("frequency", "12GHz", "Default: the surface's."),
    ];

    public override void Check(ProcedureRequest request)
    {
        var (settings, ports) = ReadOptions(request);
        settings.Validate();
        Array.ForEach(ports, request.Require);
    }

    public override async Task RunAsync(ProcedureContext context, CancellationToken cancellationToken)
    {
        var (settings, ports) = ReadOptions(context.Request);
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

    public override ProcedureReport Report(StoredRun run) =>
        run.Result<OptimiseResult>() is { } result ? OptimiseReport.Create(run, result) : base.Report(run);

    /// <summary>The search's settings, and an empty batch for each port, the wanted one first.</summary>
    private static (OptimiserSettings Settings, PatternBatch[] Ports) ReadOptions(ProcedureRequest request)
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
        var wantedPort = wanted.Port ?? request.Station.Spec.CalibrationPort;
        var allDiffer = against.Append(wantedPort).Distinct().Count() == against.Count + 1;
        if (!against.All(double.IsInteger) || !allDiffer)
        {
            throw options.Refuse("against", "ports that differ from each other and from the one to raise");
        }

        var hasOtherPorts = against.Count > 0;
        var goal = options.Choice<OptimiserGoal>("goal")
            ?? (hasOtherPorts ? OptimiserGoal.Contrast : OptimiserGoal.Raise);
        var isContrast = goal == OptimiserGoal.Contrast;
        if (isContrast != hasOtherPorts)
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
