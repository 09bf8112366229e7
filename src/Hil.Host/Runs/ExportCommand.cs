using System.CommandLine;
using Hil.Bench.Store;
using Hil.Host.CommandLine;

namespace Hil.Host.Runs;

/// <summary><c>hil runs export</c>: writes a stored run's readings or results to a file.</summary>
internal sealed class ExportCommand : Command
{
    private readonly Option<string?> _out = new("--out")
    {
        Description = "The file to write. Default: the run's id, here.",
        HelpName = "FILE",
    };
    private readonly Option<string?> _format = new Option<string?>("--format")
    {
        Description =
            "csv, hdf5, mat and npz hold every raw reading; output is what a procedure's --out writes; "
            + "rates is a CSV by UAV and interval; measurements is one AP's CSV for hil fit, and calibration its JSON; "
            + "html is the report, or with --ap that calibration's. Default: by the extension of --out.",
    }.AcceptOnlyFromAmong([.. RunExport.Extensions.Keys]);

    public ExportCommand()
        : base("export", "Write a run's readings or results to a file.")
    {
        Add(_out);
        Add(_format);
        Add(RunsCommand.Ap);
        RunsCommand.ActOnRun(this, Export);
    }

    private void Export(StoredRun run, ParseResult arguments, CancellationToken cancellationToken)
    {
        var path = arguments.GetValue(_out);
        if (path is not null)
        {
            RunExport.RequireNotTheStore(path);
        }

        var format = arguments.GetValue(_format) ?? RunExport.FormatOf(path ?? "");
        path ??= run.Id + RunExport.Extensions[format];
        var files = new RunFiles(run, HilRoot.ProceduresOf(arguments));
        RunExport.Write(files, format, path, arguments.GetValue(RunsCommand.Ap), cancellationToken);

        new Terminal(arguments).Write(new { RunId = run.Id, Path = path }, $"Wrote {path}.");
    }
}
