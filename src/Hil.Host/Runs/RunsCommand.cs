using System.CommandLine;
using Hil.Bench.Store;
using Hil.Core.Input;
using Hil.Host.Benches;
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
        var show = new Command("show", "One run's status, notes and results.");
        ActOnRun(show, Show);
        Add(show);
        Add(new ExportCommand());
        Add(new RefitCommand());
        Add(new ReassociateCommand());
    }

    public static Option<int?> Ap { get; } =
        CheckedOption.Count(
            "--ap",
            "Which AP's calibration readings. Default: the first that has any.",
            0,
            int.MaxValue
        );

    /// <summary>Gives a subcommand the argument RUN, and an action on that run.</summary>
    public static void ActOnRun(Command command, Action<StoredRun, ParseResult, CancellationToken> action)
    {
        void OpenAndAct(ParseResult arguments, CancellationToken cancellationToken)
        {
            using var store = BenchArguments.OpenExistingStore(arguments);
            var run = store.Get(arguments.GetRequiredValue(BenchArguments.Run));
            action(run, arguments, cancellationToken);
        }

        command.Add(BenchArguments.Run);
        command.SetBlockingAction(OpenAndAct);
    }

    private static void List(ParseResult arguments)
    {
        var folder = arguments.GetRequiredValue(BenchArguments.Store);
        using var store = RunStore.Exists(folder) ? BenchArguments.OpenStore(arguments) : null;
        var terminal = new Terminal(arguments);
        var runs = store?.List().Select(run => RunLine.Of(store, run)).ToList() ?? [];
        if (terminal.Json || runs.Count == 0)
        {
            terminal.Write(runs, $"There are no runs in {folder}.");
            return;
        }

        static string[] Row(RunLine run) =>
            [run.Id, run.Kind, EnumWords.Of(run.Status), Invariant($"{run.Readings}"), run.Name, run.Settings];
        terminal.WriteTable(["id", "kind", "status", "readings", "name", "settings"], runs.Select(Row));
    }

    private static void Show(StoredRun run, ParseResult arguments, CancellationToken cancellationToken)
    {
        var terminal = new Terminal(arguments);
        var files = new RunFiles(run, HilRoot.ProceduresOf(arguments));
        new RunPrinter(terminal, files).Print(File.Exists(files.ReportPath) ? files.ReportPath : null);
        if (terminal.Json)
        {
            return;
        }

        terminal.WriteLines(run.Notes().Select(note => note.Text));
        if (run.Summary().Message is { } message)
        {
            terminal.WriteLine(message);
        }
    }
}
