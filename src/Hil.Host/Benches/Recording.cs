using System.CommandLine;
using Hil.Bench.Files;
using Hil.Bench.Running;
using Hil.Bench.Store;
using Hil.Core.Input;
using Hil.Host.CommandLine;
using Hil.Host.Runs;
using static System.FormattableString;

namespace Hil.Host.Benches;

/// <summary>What run, calibrate and resume share: open the bench, record, show progress, then write the reports and print the result.</summary>
internal sealed class Recording(ParseResult arguments, RunStore store) : IProgress<RunProgress>
{
    private static readonly TimeSpan ProgressPeriod = TimeSpan.FromSeconds(1);

    private readonly Terminal _terminal = new(arguments);
    private readonly Dictionary<int, (int Done, int Total)> _measured = [];
    private long _lastProgress = store.Clock.GetTimestamp();
    private int _fitted;
    private string? _runId;

    public async Task<StoredRun> RunAsync(
        BenchFile bench,
        Func<BenchRunner, CancellationToken, Task<StoredRun>> procedure,
        CancellationToken cancellationToken,
        long noiseDraw = 0
    )
    {
        try
        {
            await ProcedureHost.RunAsync(
                async token =>
                {
                    await using var hosted = await HostedBench.StartAsync(bench, _terminal, token, arguments.GetValue(BenchArguments.Pty), noiseDraw);
                    await procedure(new BenchRunner(hosted.Session, store, _terminal, this), token);
                },
                cancellationToken
            );
        }
        catch (Exception e) when (_runId is not null && e is not InputException)
        {
            _terminal.Progress(
                $"Every committed reading is kept. To continue: hil resume {_runId} --store \"{arguments.GetValue(BenchArguments.Store)}\""
            );
            throw;
        }

        var run = store.Get(_runId!);
        new RunPrinter(_terminal, run).Print(RunFiles.Write(run, cancellationToken));
        return run;
    }

    void IProgress<RunProgress>.Report(RunProgress value)
    {
        lock (_measured)
        {
            _runId = value.RunId;
            var line = value switch
            {
                RunStarted => $"Run {value.RunId}",
                BlockMeasured block => Calibrating(() => _measured[block.Ap] = (block.Done, block.Total)),
                SurfaceCalibrated => Calibrating(() => _fitted++),
                IntervalCompleted { Interval: var done } => Invariant(
                    $"Interval {done.Index} at {done.Time:0.###} s: {(done.MeasuredRates is null ? "predicted" : "measured")} mean rate {(done.MeasuredRates ?? done.PredictedRates).Average():F3} bit/s/Hz"
                ),
                _ => "",
            };
            if (value is RunStarted or IntervalCompleted { Interval.Index: < 16 } || store.Clock.GetElapsedTime(_lastProgress) >= ProgressPeriod)
            {
                _lastProgress = store.Clock.GetTimestamp();
                _terminal.Progress(line);
            }
        }
    }

    private string Calibrating(Action update)
    {
        update();
        return Invariant($"Calibration: {_measured.Values.Sum(ap => ap.Done)} of {_measured.Values.Sum(ap => ap.Total)} readings, {_fitted} fitted");
    }
}
