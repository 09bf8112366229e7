using System.Numerics;
using Hil.SimulatedDevices.Physics;
using Hil.SimulatedDevices.Scpi;
using Hil.SimulatedDevices.Triggers;

namespace Hil.SimulatedDevices.Receivers;

/// <summary>The sweep of a one-channel network analyser, which each dialect starts and reads in its own way.</summary>
internal abstract class NetworkAnalyserTwin : SimulatedReceiver, ITriggerInput
{
    private const double PointOverhead = 10e-6;

    private readonly Setting<double> _power;
    private readonly Setting<double> _bandwidth;
    private readonly Setting<bool> _output;
    private List<Complex> _trace = [];
    private List<Complex>? _sweep;

    protected NetworkAnalyserTwin(IRadioPort port, TriggerCable? cable, double presetDbm)
        : base(port)
    {
        _power = Number("SOURce#:POWer[:LEVel][:IMMediate][:AMPLitude]", presetDbm, -90, 30);
        _bandwidth = Number("[SENSe#:]BANDwidth|BWIDth[:RESolution]", 10e3, 1, 15e6);
        _output = Switch("OUTPut#[:STATe]", true);
        Points = Count("[SENSe#:]SWEep:POINts", 201, 1, 100_001);
        Fixed = Tuning("[SENSe#:]FREQuency:CW|FIXed");
        Switch("[SENSe#:]AVERage[:STATe]", false);
        Query("[SENSe#:]SWEep:TIME?", () => Real(Points * PointTime));
        Command("ABORt", Abort);
        Query("STATus:QUEStionable:INTegrity:HARDware:CONDition?", () => Integer((int)Conditions));
        Query("STATus:QUEStionable:INTegrity:HARDware[:EVENt]?", TakeHardwareEvents);
        cable?.Receiver = this;
    }

    public override bool HasSource => true;

    protected bool IsWaitingForTrigger => _sweep is not null;

    /// <summary>An edge at the input is heeded.</summary>
    protected abstract bool TakesEdges { get; }

    protected abstract bool TriggersEachPoint { get; }

    protected abstract bool AnswersEachPoint { get; }

    private protected Setting<int> Points { get; }

    private protected Setting<double> Fixed { get; }

    private protected override double? SourceDbm => _output ? _power.Value : null;

    private protected override bool IsBusy => base.IsBusy || IsWaitingForTrigger;

    private double PointTime => (1 / _bandwidth) + PointOverhead;

    public double? Trigger(double sinceLatch)
    {
        lock (Gate)
        {
            if (!IsWaitingForTrigger || !TakesEdges)
            {
                return null;
            }

            // A point is the mean over its time, so it is taken at the middle.
            Measure(sinceLatch + (0.5 / _bandwidth));
            return AnswersEachPoint ? PointTime : null;
        }
    }

    public void Hold(double sinceLatch, double seconds) { }

    protected abstract double FrequencyOf(int point);

    protected double Between(double start, double stop, int point) =>
        start + ((stop - start) * point / Math.Max(1, Points - 1));

    /// <summary>Starts a sweep, which runs at once or waits for triggers.</summary>
    protected void Start(bool atOnce)
    {
        _sweep = [];
        while (atOnce && IsWaitingForTrigger)
        {
            Measure(double.PositiveInfinity);
        }

        Occupy(atOnce ? Points * PointTime : 0);
    }

    /// <summary>A trigger by command.</summary>
    protected void TriggerNow()
    {
        Occupy(
            IsWaitingForTrigger
                ? (TriggersEachPoint ? 1 : Points) * PointTime
                : throw new ScpiException(ScpiError.TriggerIgnored)
        );
        Measure(double.PositiveInfinity);
    }

    protected void Abort()
    {
        _sweep = null;
        Occupy(0);
        Monitor.PulseAll(Gate);
    }

    /// <summary>
    /// The last whole sweep, however old: nothing warns of that. A free-running analyser always has a fresh one.
    /// </summary>
    protected ReadOnlySpan<double> Trace(bool freeRunning)
    {
        if (freeRunning)
        {
            Start(atOnce: true);
        }

        return Interleaved(_trace.Count == Points ? Faults.Trace([.. _trace]) : new Complex[Points]);
    }

    protected double[] Axis() => [.. Enumerable.Range(0, Points).Select(FrequencyOf)];

    private protected override void Preset()
    {
        base.Preset();
        (_trace, _sweep) = ([], null);
    }

    private string TakeHardwareEvents()
    {
        var events = Status.HardwareEvents;
        Status.HardwareEvents = 0;
        return Integer(events);
    }

    private void Measure(double sinceLatch)
    {
        Status.HardwareEvents |= (int)Conditions;
        do
        {
            _sweep!.Add(Transmission(FrequencyOf(_sweep.Count), sinceLatch));
        } while (!TriggersEachPoint && _sweep.Count < Points);

        if (_sweep.Count >= Points)
        {
            (_trace, _sweep) = (_sweep, null);
            Monitor.PulseAll(Gate);
        }
    }
}
