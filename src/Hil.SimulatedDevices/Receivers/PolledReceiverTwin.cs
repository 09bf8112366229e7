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
    private readonly Queue<int> _conditions = new();
    private Complex[]? _result;
    private bool _measuring;

    /// <param name="conditions">
    /// What the register shows to the first polls after a trigger. The last is the busy bit.
    /// </param>
    protected PolledReceiverTwin(IRadioPort port, params int[] conditions)
        : base(port)
    {
        Continuous = FlagSetting("INITiate:CONTinuous", true);
        Command("INITiate[:IMMediate]", () =>
        {
            _measuring = true;
            _conditions.Clear();
            Array.ForEach(conditions, _conditions.Enqueue);
            SetBusyFor(Duration);
        });
        Query("STATus:OPERation:CONDition?", () => FormatInteger(
                _conditions.TryDequeue(out var next) ? next
                : IsBusy ? conditions[^1]
                : Complete()
            ));
        Handle("*WAI", Await);
        Handle("*OPC?", call =>
        {
            Await(call);
            call.Reply("1");
        });
    }

    protected abstract double Duration { get; }

    protected Complex[] Result => (Continuous ? Measure() : _result) ?? throw new ScpiException(ScpiError.StaleData);

    private Setting<bool> Continuous { get; }

    protected abstract Complex[] Measure();

    private protected override void Preset()
    {
        base.Preset();
        _conditions.Clear();
        _result = null;
        _measuring = false;
    }

    private void Await(ScpiCall call)
    {
        WaitUntilIdle(call.Expect(0));
        Complete();
    }

    private int Complete()
    {
        _conditions.Clear();
        _result = _measuring ? Measure() : _result;
        _measuring = false;
        return 0;
    }
}
