using System.Numerics;
using Hil.SimulatedDevices.Scpi;
using static System.FormattableString;

namespace Hil.SimulatedDevices.Receivers;

// How each version of the server starts a sweep, reports its end and sends it.
internal sealed partial class LibreVnaTwin
{
    // Both are chosen. After a trigger, a legacy server first shows the old sweep as finished, and then is busy.
    private static readonly TimeSpan LegacyStartDelay = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan LegacySweepTime = TimeSpan.FromMilliseconds(30);

    private Complex[] _lastSweep = [];
    private long? _legacyTriggerTime;
    private bool _isSourceOn;
    private long _runningSince;
    private TimeSpan _runningFor;

    private bool IsRunning => _isSourceOn || Clock.GetElapsedTime(_runningSince) < _runningFor;

    private double FrequencyOf(int point)
    {
        var fraction = point / (_points - 1.0);
        return _spacing == "LOG" ? _start * Math.Pow(_stop / _start, fraction) : _start + ((_stop - _start) * fraction);
    }

    private void SetSingle(bool single)
    {
        var alwaysTriggers = _version < FirstToIgnoreSingle;
        var isAlreadyRunningSingle = _single && IsRunning;
        _single.Value = single;
        if (alwaysTriggers || (single && !isAlreadyRunningSingle))
        {
            Trigger();
        }
    }

    private void Trigger()
    {
        if (IsLegacy)
        {
            _legacyTriggerTime = Clock.GetTimestamp();
            return;
        }

        Sweep(_single);
        var sweepSeconds = _points / _bandwidth;
        var pointSeconds = 1 / _bandwidth;
        SetBusyFor(sweepSeconds);
        _runningSince = Clock.GetTimestamp();
        _runningFor = TimeSpan.FromSeconds((ModelsTime ? sweepSeconds : 0) + pointSeconds);
    }

    private void Stop()
    {
        _isSourceOn = false;
        _runningFor = TimeSpan.Zero;
    }

    private void Sweep(bool single)
    {
        _isSourceOn = true;
        _lastSweep = [.. Enumerable.Range(0, _points).Select(point => Transmission(FrequencyOf(point)))];
        _isSourceOn = !single;
    }

    /// <summary>Takes a legacy server's sweep once it is due, and says whether the server shows as finished.</summary>
    private bool PollFinished()
    {
        var sinceTrigger = _legacyTriggerTime is { } then ? Clock.GetElapsedTime(then) : TimeSpan.Zero;
        if (sinceTrigger > LegacyStartDelay + LegacySweepTime)
        {
            Sweep(single: true);
            _legacyTriggerTime = null;
        }

        var isLegacySweepShown = _legacyTriggerTime is not null && sinceTrigger >= LegacyStartDelay;
        return !IsBusy && !isLegacySweepShown;
    }

    private void SendTrace(ScpiCall call)
    {
        var parameter = _traceParameters[ReadTraceName(call.Expect(1))];
        PollFinished();
        var isZeroSpan = _start.Value == _stop.Value;
        string FormatPoint(Complex transmission, int point)
        {
            var secondsOrHertz = isZeroSpan ? point / _bandwidth : FrequencyOf(point);
            var value = TraceValue(transmission, parameter, IsCalibrated);
            return Invariant($"[{secondsOrHertz},{value.Real:G9},{value.Imaginary:G9}]");
        }

        call.Reply(_lastSweep.Length == 0 ? "EMPTY" : string.Join(',', _lastSweep.Select(FormatPoint)));
    }
}
