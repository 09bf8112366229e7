using System.Numerics;
using Hil.SimulatedDevices.Physics;
using Hil.SimulatedDevices.Scpi;

namespace Hil.SimulatedDevices.Receivers;

/// <summary>
/// An instrument that shows a measurement in its operation register. Even in instant time it keeps the last result
/// until it has been polled past its busy phase or waited for, so that a client that does neither gets what it would
/// get on a bench.
/// </summary>
internal abstract class PolledReceiverTwin : SimulatedReceiver
{
    private const int Idle = 0;

    private readonly int[] _conditionsAfterTrigger;
    private readonly Queue<int> _pendingConditions = new();
    private readonly Setting<bool> _continuous;
    private Complex[]? _result;
    private bool _measuring;

    /// <param name="conditionsAfterTrigger">
    /// What the register shows to the first polls after a trigger. The last is the busy bit.
    /// </param>
    protected PolledReceiverTwin(IRadioPort port, int[] conditionsAfterTrigger)
        : base(port)
    {
        _conditionsAfterTrigger = conditionsAfterTrigger;
        _continuous = FlagSetting("INITiate:CONTinuous", true);
        Command("INITiate[:IMMediate]", Initiate);
        Query("STATus:OPERation:CONDition?", () => FormatInteger(PollCondition()));
        Handle("*WAI", AwaitMeasurement);
        Handle("*OPC?", call =>
        {
            AwaitMeasurement(call);
            call.Reply("1");
        });
    }

    protected abstract double MeasurementSeconds { get; }

    protected abstract Complex[] Measure();

    /// <summary>The last measurement, or a new one while it measures continuously.</summary>
    protected Complex[] FetchResult()
    {
        var result = _continuous ? Measure() : _result;
        return result ?? throw new ScpiException(ScpiError.StaleData);
    }

    private protected override void Preset()
    {
        base.Preset();
        _pendingConditions.Clear();
        _result = null;
        _measuring = false;
    }

    private void Initiate()
    {
        _measuring = true;
        _pendingConditions.Clear();
        Array.ForEach(_conditionsAfterTrigger, _pendingConditions.Enqueue);
        SetBusyFor(MeasurementSeconds);
    }

    private int PollCondition()
    {
        if (_pendingConditions.TryDequeue(out var next))
        {
            return next;
        }

        if (IsBusy)
        {
            return _conditionsAfterTrigger[^1];
        }

        CompleteMeasurement();
        return Idle;
    }

    private void AwaitMeasurement(ScpiCall call)
    {
        WaitUntilIdle(call.Expect(0));
        CompleteMeasurement();
    }

    private void CompleteMeasurement()
    {
        _pendingConditions.Clear();
        if (_measuring)
        {
            _result = Measure();
            _measuring = false;
        }
    }
}
