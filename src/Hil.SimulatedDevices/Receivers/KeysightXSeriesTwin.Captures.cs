using System.Numerics;
using Hil.SimulatedDevices.Scpi;

namespace Hil.SimulatedDevices.Receivers;

// How a capture is taken: at once, or after an external trigger and piece by piece as the controller's list goes by.
internal sealed partial class KeysightXSeriesTwin
{
    private const int MaxSamples = 4_000_000;

    // From the trigger to the edge on the output. It is chosen.
    private const double OutputDelaySeconds = 1e-7;

    // In samples. It keeps a rounding error from adding one to a piece.
    private const double RoundingTolerance = 1e-6;

    private Complex[]? _lastCapture;

    // The capture that awaits or follows an external trigger.
    private Complex[]? _armedCapture;
    private int _samplesTaken;
    private double? _secondsSinceTrigger;

    private protected override bool IsBusy => base.IsBusy || _armedCapture is not null;

    public double? Trigger(double sinceLatch)
    {
        lock (Gate)
        {
            if (_armedCapture is null || _secondsSinceTrigger is not null)
            {
                return null;
            }

            _secondsSinceTrigger = 0;
            // "Measuring" has been high since the analyser was armed, so only "sweeping" rises now.
            var outputRises = _triggerOutput == "HSWP" && _triggerOutputPolarity == "POS";
            return outputRises ? OutputDelaySeconds : null;
        }
    }

    public void Hold(double sinceLatch, double seconds)
    {
        lock (Gate)
        {
            if (_armedCapture is null || _secondsSinceTrigger is not { } start)
            {
                return;
            }

            _secondsSinceTrigger += seconds;
            var samplesDue = Math.Ceiling(((start + seconds) * _sampleRate) - RoundingTolerance);
            var end = (int)Math.Min(_armedCapture.Length, samplesDue);
            if (end > _samplesTaken)
            {
                var untilFirstSample = Math.Max(0, (_samplesTaken / _sampleRate) - start);
                var piece = _armedCapture.AsSpan(_samplesTaken..end);
                Port.Receive(piece, _centre, _sampleRate, _samplesTaken, sinceLatch + untilFirstSample);
                _samplesTaken = end;
            }

            if (_samplesTaken == _armedCapture.Length)
            {
                KeepCapture(_armedCapture);
                Abort();
            }
        }
    }

    private void Initiate()
    {
        Abort();
        _lastCapture = null;
        var isIq = _mode == IqMode;
        var count = isIq ? Math.Max(1, Math.Round(_captureTime * _sampleRate)) : _points;
        var sweepsFrequency = !isIq && _span != 0;
        ScpiException.ThrowIf(count > MaxSamples || sweepsFrequency, ScpiError.SettingsConflict);
        if (isIq && _triggerSource != "IMM")
        {
            _armedCapture = new Complex[(int)count];
            return;
        }

        KeepCapture(Capture((int)count, _centre, isIq ? _sampleRate : _resolution));
        SetBusyFor(isIq ? _captureTime : _sweepTime);
    }

    private void KeepCapture(Complex[] samples) =>
        _lastCapture = Faults.ApplyToCapture(samples, _attenuation - UsualAttenuationDb);

    private void DiscardCaptures()
    {
        _lastCapture = null;
        _armedCapture = null;
    }

    private void Abort()
    {
        _armedCapture = null;
        _secondsSinceTrigger = null;
        _samplesTaken = 0;
        SetBusyFor(0);
        Monitor.PulseAll(Gate);
    }

    private Complex[] AwaitCapture(ScpiCall call, string mode, bool measuresAnew)
    {
        RequireMode(mode);
        if (measuresAnew || _continuous)
        {
            Initiate();
        }

        WaitUntilIdle(call.Expect(0));
        return _lastCapture ?? throw new ScpiException(ScpiError.StaleData);
    }
}
