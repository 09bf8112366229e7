using System.CommandLine;
using Hil.Bench.Flights;
using Hil.Bench.Running;
using Hil.Bench.Store;
using Hil.Host.Association;
using Hil.Host.CommandLine;
using Hil.Reports.Runs;

namespace Hil.Host.Runs;

/// <summary>
/// <c>hil runs associate</c>: decides a stored flight's intervals again, under other association options.
/// </summary>
internal sealed class ReassociateCommand : Command
{
    private readonly AssociationArguments _association;

    public ReassociateCommand()
        : base("associate", "Decide a run's intervals again from its stored probes, and predict the rates.")
    {
        _association = new AssociationArguments(this);

        // The probes have been measured already.
        Options.Remove(Options.Single(option => option.Name == "--probe"));
        RunsCommand.ActOnRun(this, Reassociate);
    }

    private void Reassociate(StoredRun run, ParseResult arguments, CancellationToken cancellationToken)
    {
        var options = _association.Override(RunSettings.Of(run).Association, arguments);
        var intervals = Reassociation.Decide(run, options, cancellationToken);
        var terminal = new Terminal(arguments);
        if (terminal.Json)
        {
            terminal.WriteJson(new { RunId = run.Id, Intervals = intervals });
            return;
        }

        terminal.WriteTable(
            ["time (s)", "predicted min", "predicted mean"],
            intervals.Select(RatePoint.Of).Select(Row)
        );
    }

    private static string[] Row(RatePoint point) =>
        [
            RunTables.Number(point.Time, "0.###"),
            RunTables.Number(point.PredictedMin),
            RunTables.Number(point.PredictedMean),
        ];
}
