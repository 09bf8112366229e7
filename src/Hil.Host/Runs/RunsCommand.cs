using System.CommandLine;
using Hil.Bench.Calibrating;
using Hil.Bench.Flights;
using Hil.Bench.Running;
using Hil.Bench.Store;
using Hil.Calibration.Files;
using Hil.Calibration.Fitting;
using Hil.Calibration.Results;
using Hil.Core.Input;
using Hil.Host.Association;
using Hil.Host.Benches;
using Hil.Host.Calibration;
using Hil.Host.CommandLine;
using static System.FormattableString;

namespace Hil.Host.Runs;

/// <summary><c>hil runs</c>: the run store, without hardware.</summary>
internal sealed class RunsCommand : Command
{
    public RunsCommand()
        : base("runs", "List, show, export, refit or re-associate stored runs.")
    {
        Add(BenchArguments.Store);
        var list = new Command("list", "Every run, newest first.");
        list.SetAction(List);
        Add(list);
        Add(OnRun(new Command("show", "One run's status, notes and results."), Show));
        Add(new ExportCommand());
        Add(Fit());
        Add(Associate());
    }

    public static Option<int?> Ap { get; } =
        CheckedOption.Count(
            "--ap",
            "Which AP's calibration readings. Default: the first that has any.",
            0,
            int.MaxValue
        );

    public static Command OnRun(Command command, Action<StoredRun, ParseResult, CancellationToken> action)
    {
        command.Add(BenchArguments.Run);
        command.SetAction(
            (arguments, cancellationToken) =>
                Task.Run(
                    () =>
                    {
                        using var store = BenchArguments.OpenExistingStore(arguments);
                        action(store.Get(arguments.GetRequiredValue(BenchArguments.Run)), arguments, cancellationToken);
                    },
                    cancellationToken
                )
        );
        return command;
    }

    public static int ChosenAp(StoredRun run, ParseResult arguments) =>
        arguments.GetValue(Ap) ?? RunExport.UsualAp(run);

    private static void List(ParseResult arguments)
    {
        using var store = RunStore.Exists(arguments.GetRequiredValue(BenchArguments.Store))
            ? BenchArguments.OpenStore(arguments)
            : null;
        var terminal = new Terminal(arguments);
        var runs = store?.List().Select(run => RunLine.Of(store, run)).ToList() ?? [];
        if (terminal.Json || runs.Count == 0)
        {
            terminal.Write(runs, $"There are no runs in {arguments.GetValue(BenchArguments.Store)}.");
            return;
        }

        terminal.WriteTable(
            ["id", "kind", "status", "readings", "name", "settings"],
            runs.Select(run =>
                new[]
                {
                    run.Id,
                    run.Kind,
                    EnumWords.Of(run.Status),
                    Invariant($"{run.Readings}"),
                    run.Name,
                    run.Settings,
                }
            )
        );
    }

    private static void Show(StoredRun run, ParseResult arguments, CancellationToken cancellationToken)
    {
        var terminal = new Terminal(arguments);
        var files = new RunFiles(run, HilRoot.ProceduresOf(arguments));
        new RunPrinter(terminal, files).Print(File.Exists(files.ReportPath) ? files.ReportPath : null);
        foreach (
            var line in terminal.Json
                ? []
                : run.Notes().Select(note => note.Text).Append(run.Summary().Message).OfType<string>()
        )
        {
            terminal.WriteLine(line);
        }
    }

    private static Command Fit()
    {
        var output = new Option<string>("--out")
        {
            Description = "Where to save the calibration.",
            HelpName = "CAL.json",
            Required = true,
        };
        var surface = new Option<string?>("--surface")
        {
            Description = "Fit to this surface instead of the run's.",
            HelpName = "SURFACE.toml",
        };
        var quick = new Option<bool>("--quick") { Description = "Try only the simpler models." };
        return OnRun(
            new Command("fit", "Fit a run's calibration readings again.") { output, Ap, surface, quick },
            (run, arguments, cancellationToken) =>
            {
                var ap = ChosenAp(run, arguments);
                var calibration = StoredMeasurements.Refit(
                    run,
                    ap,
                    arguments.GetValue(surface) is { } file ? SurfaceFile.Read(file) : null,
                    new FitSettings { Quick = arguments.GetValue(quick) },
                    cancellationToken
                );
                CalibrationFile.Write(arguments.GetRequiredValue(output), calibration);
                CalibrationSummary.Print(new Terminal(arguments), calibration);
            }
        );
    }

    private static Command Associate()
    {
        var command = new Command(
            "associate",
            "Decide a run's intervals again from its stored probes, and predict the rates."
        );
        var association = new AssociationArguments(command);
        command.Options.Remove(command.Options.Single(option => option.Name == "--probe"));
        return OnRun(command, (run, arguments, cancellationToken) =>
        {
            var intervals = Reassociation.Decide(
                run,
                association.Override(RunSettings.Of(run).Association, arguments),
                cancellationToken
            );
            var terminal = new Terminal(arguments);
            if (terminal.Json)
            {
                terminal.WriteJson(new { RunId = run.Id, Intervals = intervals });
                return;
            }

            terminal.WriteTable(
                ["time (s)", "predicted min", "predicted mean"],
                intervals
                    .Select(RatePoint.Of)
                    .Select(p =>
                        new[]
                        {
                            RunTables.Number(p.Time, "0.###"),
                            RunTables.Number(p.PredictedMin),
                            RunTables.Number(p.PredictedMean),
                        }
                    )
            );
        });
    }
}
