using Hil.Bench.Files;
using Hil.Bench.Flights;
using Hil.Bench.Running;
using Hil.Bench.Store;
using Hil.Host.CommandLine;
using static System.FormattableString;

namespace Hil.Host.Benches;

/// <summary>
/// Shows how far a run is, and the time left: as a bar on a terminal, and elsewhere as a line every second.
/// </summary>
internal sealed class ProgressDisplay(Terminal terminal, RunStore store, BenchFile bench) : IProgress<RunProgress>
{
    /// <summary>Only so many intervals get a line of their own.</summary>
    private const int IntervalsListed = 16;

    private readonly Lock _gate = new();
    private readonly TimeSpan _period = TimeSpan.FromSeconds(terminal.IsInteractive ? 0.1 : 1);
    private readonly Dictionary<int, (int Done, int Total)> _calibrations = [];
    private readonly TimeLeft _readingsLeft = new(store.Clock);
    private readonly TimeLeft _intervalsLeft = new(store.Clock);
    private long _lastShown = store.Clock.GetTimestamp();
    private int _fittedCount;
    private int _intervalCount;

    /// <summary>Null until the run has begun.</summary>
    public string? RunId { get; private set; }

    public void Report(RunProgress value)
    {
        lock (_gate)
        {
            switch (value)
            {
                case RunStarted:
                    RunId = value.RunId;
                    _intervalCount = RunSettings.Of(store.Get(RunId)).Intervals ?? bench.Scenario.Intervals;
                    terminal.Progress($"Run {RunId}");
                    break;
                case BlockMeasured block:
                    _calibrations[block.Ap] = (block.Done, block.Total);
                    ShowCalibration();
                    break;
                case SurfaceCalibrated:
                    _fittedCount++;
                    ShowCalibration();
                    break;
                case ReadingsTaken { Done: var done, Total: var total }:
                    var text = total > 0 ? Invariant($"{done} of {total} readings") : Invariant($"{done} readings");
                    Show(text, done, total, _readingsLeft);
                    break;
                case IntervalCompleted { Interval: var interval }:
                    ShowInterval(interval);
                    break;
            }
        }
    }

    private void ShowCalibration()
    {
        var done = _calibrations.Values.Sum(ap => (long)ap.Done);
        var total = _calibrations.Values.Sum(ap => (long)ap.Total);
        var fitting = done == total && _fittedCount < _calibrations.Count ? ", fitting" : "";
        Show(
            Invariant($"Calibration: {done} of {total} readings, {_fittedCount} fitted{fitting}"),
            done,
            total,
            _readingsLeft
        );
    }

    private void ShowInterval(IntervalResult interval)
    {
        var source = interval.MeasuredRates is null ? "predicted" : "measured";
        var mean = (interval.MeasuredRates ?? interval.PredictedRates).Average();
        if (interval.Index < IntervalsListed)
        {
            terminal.Progress(
                Invariant(
                    $"Interval {interval.Index} at {interval.Time:0.###} s: {source} mean rate {mean:F3} bit/s/Hz"
                )
            );
        }

        if (terminal.IsInteractive || interval.Index >= IntervalsListed)
        {
            Show(
                Invariant($"{interval.Index + 1} of {_intervalCount} intervals, mean rate {mean:F3}"),
                interval.Index + 1,
                _intervalCount,
                _intervalsLeft
            );
        }
    }

    private void Show(string text, long done, long total, TimeLeft estimate)
    {
        var left = estimate.Update(done, total);
        var endsBar = terminal.IsInteractive && done == total;
        if (!endsBar && store.Clock.GetElapsedTime(_lastShown) < _period)
        {
            return;
        }

        _lastShown = store.Clock.GetTimestamp();
        if (left > TimeSpan.Zero)
        {
            text += ", " + TimeLeft.Describe(left.Value);
        }

        if (terminal.IsInteractive)
        {
            terminal.ShowBar(total > 0 ? (double)done / total : 0, text);
        }
        else
        {
            terminal.Progress(text);
        }
    }
}
