using System.CommandLine;
using Hil.Bench.Calibrating;
using Hil.Bench.Store;
using Hil.Calibration.Files;
using Hil.Calibration.Fitting;
using Hil.Calibration.Results;
using Hil.Host.Calibration;
using Hil.Host.CommandLine;

namespace Hil.Host.Runs;

/// <summary><c>hil runs fit</c>: fits a stored run's calibration readings again.</summary>
internal sealed class RefitCommand : Command
{
    private readonly Option<string> _out = new("--out")
    {
        Description = "Where to save the calibration.",
        HelpName = "CAL.json",
        Required = true,
    };
    private readonly Option<string?> _surface = new("--surface")
    {
        Description = "Fit to this surface instead of the run's.",
        HelpName = "SURFACE.toml",
    };
    private readonly Option<bool> _quick = new("--quick") { Description = "Try only the simpler models." };

    public RefitCommand()
        : base("fit", "Fit a run's calibration readings again.")
    {
        this.AddOptions(_out, RunsCommand.Ap, _surface, _quick);
        RunsCommand.ActOnRun(this, Refit);
    }

    private void Refit(StoredRun run, ParseResult arguments, CancellationToken cancellationToken)
    {
        var ap = arguments.GetValue(RunsCommand.Ap) ?? RunExport.DefaultAp(run);
        var surface = arguments.GetValue(_surface) is { } path ? SurfaceFile.Read(path) : null;
        var settings = new FitSettings { Quick = arguments.GetValue(_quick) };
        var calibration = StoredMeasurements.Refit(run, ap, surface, settings, cancellationToken);
        CalibrationFile.Write(arguments.GetRequiredValue(_out), calibration);
        CalibrationPrinter.Print(new Terminal(arguments), calibration);
    }
}
