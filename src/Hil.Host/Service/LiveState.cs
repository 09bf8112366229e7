using Hil.Bench.Flights;
using Hil.Bench.Jobs;
using Hil.Bench.Running;
using Hil.Core.Surfaces;
using Hil.Host.CommandLine;
using Hil.Host.Service.Api;

namespace Hil.Host.Service;

/// <summary>The newest of everything that a run reports, in memory that does not grow with the run.</summary>
internal sealed class LiveState
{
    private const int MostRatePoints = 200;

    private readonly BenchOperator _bench;
    private readonly TimeProvider _clock;
    private readonly Lock _gate = new();
    private readonly SortedDictionary<int, CalibrationProgress> _calibrations = [];
    private readonly List<RatePoint> _rates = [];
    private readonly Pattern[] _patterns;
    private string? _runId;
    private IntervalResult? _interval;
    private TimeLeft _timeLeft;
    private JobProgress? _progress;
    private int _rateStride = 1;
    private long _patternVersion;
    private long _calibrationVersion;
    private long _version;

    public LiveState(BenchOperator bench, TimeProvider clock)
    {
        _bench = bench;
        _clock = clock;
        _timeLeft = new TimeLeft(clock);
        var accessPoints = bench.Session.Bench.Scenario.AccessPoints;
        _patterns = [.. accessPoints.Select(ap => Pattern.Uniform(ap.Surface.ElementCount, 0))];
        bench.Progressed += Record;
        bench.Queue.Changed += RaiseVersion;
    }

    /// <summary>Rises with every change.</summary>
    public long Version => Interlocked.Read(ref _version);

    public IReadOnlyList<Pattern> Patterns => _patterns;

    public StateView View()
    {
        var jobs = _bench.Queue.Jobs;
        lock (_gate)
        {
            return new StateView(
                jobs,
                _bench.Health.Count(device => !device.Healthy),
                _runId,
                _interval,
                [.. _rates],
                [.. _calibrations.Values],
                _patternVersion,
                _calibrationVersion,
                _bench.Manual.IsRfOn,
                _progress
            );
        }
    }

    public void SetPattern(int ap, Pattern pattern)
    {
        lock (_gate)
        {
            if (!pattern.Equals(_patterns[ap]))
            {
                _patternVersion++;
            }

            _patterns[ap] = pattern;
        }

        RaiseVersion();
    }

    public void NoteCalibration()
    {
        lock (_gate)
        {
            _calibrationVersion++;
        }

        RaiseVersion();
    }

    private void RaiseVersion() => Interlocked.Increment(ref _version);

    private void Record(RunProgress step)
    {
        lock (_gate)
        {
            switch (step)
            {
                case RunStarted:
                    _timeLeft = new TimeLeft(_clock);
                    _progress = null;
                    break;
                case ReadingsTaken readings:
                    SetProgress(step.RunId, readings.Done, readings.Total);
                    break;
                case BlockMeasured block:
                    _calibrations[block.Ap] = new CalibrationProgress(block.Ap, block.Done, block.Total, null);
                    var done = _calibrations.Values.Sum(ap => (long)ap.Done);
                    var total = _calibrations.Values.Sum(ap => (long)ap.Total);
                    SetProgress(step.RunId, done, total);
                    break;
                case SurfaceCalibrated calibrated:
                    AddCalibration(calibrated);
                    break;
                case IntervalCompleted completed:
                    AddInterval(completed);
                    break;
            }
        }

        RaiseVersion();
    }

    private void SetProgress(string runId, long done, long total) =>
        _progress = new JobProgress(runId, done, total, _timeLeft.Update(done, total)?.TotalSeconds);

    private void AddCalibration(SurfaceCalibrated step)
    {
        var progress = _calibrations.GetValueOrDefault(step.Ap) ?? new CalibrationProgress(step.Ap, 1, 1, null);
        var errorDb = step.Calibration.ValidationNmseDb ?? step.Calibration.PredictionNmseDb;
        _calibrations[step.Ap] = progress with { ValidationNmseDb = errorDb };
        _calibrationVersion++;
    }

    private void AddInterval(IntervalCompleted done)
    {
        if (_runId != done.RunId)
        {
            _runId = done.RunId;
            _rateStride = 1;
            _rates.Clear();
        }

        _interval = done.Interval with { Scores = [] };
        done.Patterns.ToArray().CopyTo(_patterns, 0);
        _patternVersion++;
        _rates.Add(RatePoint.Of(done.Interval));

        // When the list is full, every other point is dropped, so that it always spans the whole run.
        if (_rates.Count > MostRatePoints)
        {
            _rateStride *= 2;
        }

        _rates.RemoveAll(point => point.Index % _rateStride != 0);
    }
}
