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
/// What all procedures' commands share: open the bench, record, show progress, then write the files and print the
/// result.
/// </summary>
internal sealed class Recording(ParseResult arguments, RunStore store)
{
    private readonly Terminal _terminal = new(arguments);
    private readonly ProcedureRegistry _procedures = HilRoot.ProceduresOf(arguments);

    public async Task<StoredRun> RunAsync(
        BenchFile bench,
        Func<BenchRunner, CancellationToken, Task<StoredRun>> procedure,
        CancellationToken cancellationToken,
        long noiseDraw = 0
    )
    {
        var progress = new ProgressDisplay(_terminal, store, bench);
        try
        {
            await ProcedureHost.RunAsync(
                async token =>
                {
                    await using var hosted = await HostedBench.StartAsync(
                        bench,
                        _terminal,
                        token,
                        arguments.GetValue(BenchArguments.Pty),
                        noiseDraw
                    );
                    await procedure(
                        new BenchRunner(hosted.Session, store, _terminal, progress) { Procedures = _procedures },
                        token
                    );
                },
                cancellationToken
            );
        }
        catch (Exception e) when (progress.RunId is not null && e is not InputException)
        {
            _terminal.Progress(
                $"Every committed reading is kept. To continue: hil resume "
                    + $"{progress.RunId} --store \"{arguments.GetValue(BenchArguments.Store)}\""
            );
            throw;
        }
        finally
        {
            _terminal.ClearBar();
        }

        var run = store.Get(progress.RunId!);
        var files = new RunFiles(run, _procedures);
        if (RunSettings.Of(run).OutputPath is { } path)
        {
            RunExport.Write(files, RunExport.FormatOfOutput(path), path, null, cancellationToken);
            _terminal.Progress($"Wrote {path}.");
        }

        new RunPrinter(_terminal, files).Print(files.Write(cancellationToken));
        return run;
    }
}
