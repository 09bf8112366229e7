using System.CommandLine;
using Hil.Bench.Files;
using Hil.Bench.Procedures;
using Hil.Bench.Running;
using Hil.Bench.Store;
using Hil.Core.Input;
using Hil.Host.CommandLine;
using Hil.Host.Runs;

namespace Hil.Host.Benches;

/// <summary>
/// Carries out a run for a command: opens the bench, shows progress while the run is recorded, then writes its files
/// and prints its result.
/// </summary>
internal sealed class RunLauncher(ParseResult arguments, RunStore store)
{
    private readonly Terminal _terminal = new(arguments);
    private readonly ProcedureRegistry _procedures = HilRoot.ProceduresOf(arguments);

    public Task<StoredRun> StartAsync(BenchFile bench, RunSettings settings, CancellationToken cancellationToken) =>
        RunAsync(bench, noiseDraw: 0, (runner, token) => runner.StartAsync(settings, token), cancellationToken);

    /// <summary>Continues a run on the bench that it stored.</summary>
    public Task<StoredRun> ResumeAsync(StoredRun run, CancellationToken cancellationToken)
    {
        BenchRunner.RequireResumable(run);
        var bench = HilRoot.AttachDriversAndGuardian(BenchFile.Of(run), arguments);
        var noiseDraw = run.Summary().Readings;
        return RunAsync(bench, noiseDraw, (runner, token) => runner.ResumeAsync(run, token), cancellationToken);
    }

    private async Task<StoredRun> RunAsync(
        BenchFile bench,
        long noiseDraw,
        Func<BenchRunner, CancellationToken, Task> procedure,
        CancellationToken cancellationToken
    )
    {
        var progress = new ProgressDisplay(_terminal, store, bench);
        async Task OpenBenchAndRunAsync(CancellationToken token)
        {
            var pty = arguments.GetValue(BenchArguments.Pty);
            await using var hosted = await HostedBench.StartAsync(bench, _terminal, token, pty, noiseDraw);
            var runner = new BenchRunner(hosted.Session, store, _terminal, progress) { Procedures = _procedures };
            await procedure(runner, token);
        }

        try
        {
            await ProcedureHost.RunAsync(OpenBenchAndRunAsync, cancellationToken);
        }
        catch (Exception e) when (progress.RunId is not null && e is not InputException)
        {
            var resume = $"hil resume {progress.RunId} --store \"{arguments.GetValue(BenchArguments.Store)}\"";
            _terminal.Progress($"Every committed reading is kept. To continue: {resume}");
            throw;
        }
        finally
        {
            _terminal.ClearBar();
        }

        var run = store.Get(progress.RunId!);
        WriteResults(run, cancellationToken);
        return run;
    }

    private void WriteResults(StoredRun run, CancellationToken cancellationToken)
    {
        var files = new RunFiles(run, _procedures);
        if (RunSettings.Of(run).OutputPath is { } path)
        {
            RunExport.Write(files, RunExport.FormatOfOutput(path), path, ap: null, cancellationToken);
            _terminal.Progress($"Wrote {path}.");
        }

        files.WriteToRunFolder(cancellationToken);
        new RunPrinter(_terminal, files).Print(files.ReportPath);
    }
}
