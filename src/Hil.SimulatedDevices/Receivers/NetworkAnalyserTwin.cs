using System.Numerics;
using Hil.SimulatedDevices.Physics;
using Hil.SimulatedDevices.Scpi;
using Hil.SimulatedDevices.Triggers;

namespace Hil.SimulatedDevices.Receivers;

/// <summary>
/// The sweeps of a network analyser, which each dialect starts and reads in its own way. While its output is on, every
/// channel that runs freely sends its own power, and an idle source stays at the power of the last sweep.
/// </summary>
internal abstract partial class NetworkAnalyserTwin : SimulatedReceiver, ITriggerInput
{
    // What a point takes beyond the inverse of the IF bandwidth. It is chosen.
    private const double PointOverheadSeconds = 10e-6;

    private readonly ChannelSetting<double> _power;
    private readonly ChannelSetting<double> _bandwidth;
    private readonly ChannelSetting<bool> _correction;
    private readonly Setting<bool> _output;
    private AnalyserChannel? _sweeping;
    private List<Complex> _measuredPoints = [];
    private double _idleDbm;

    protected NetworkAnalyserTwin(IRadioPort port, TriggerCable? cable, double presetDbm)
        : base(port)
    {
        _idleDbm = presetDbm;
        _power = ChannelNumber("SOURce%:POWer[:LEVel][:IMMediate][:AMPLitude]", presetDbm, -90, 30);
        _bandwidth = ChannelNumber("[SENSe%:]BANDwidth|BWIDth[:RESolution]", 10e3, 1, 15e6);
        _correction = ChannelFlag("[SENSe%:]CORRection[:STATe]", false);
        _output = FlagSetting("OUTPut#[:STATe]", true);
        Points = ChannelInteger("[SENSe%:]SWEep:POINts", 201, 1, 100_001);
        CwFrequency = ChannelFrequency("[SENSe%:]FREQuency:CW|FIXed");
        ChannelFlag("[SENSe%:]AVERage[:STATe]", false);
        QueryChannel("[SENSe%:]SWEep:TIME?", channel => FormatReal(Points[channel] * PointSeconds(channel)));
        Command("ABORt", Abort);
        Query("STATus:QUEStionable:INTegrity:HARDware:CONDition?", () => FormatInteger((int)Conditions));
        Query("STATus:QUEStionable:INTegrity:HARDware[:EVENt]?", TakeHardwareEvents);
        cable?.Receiver = this;
    }

    public override bool HasSource => true;

    protected bool IsWaitingForTrigger => _sweeping is not null;

    /// <summary>It switches a correction off, for good, when the sweep leaves the calibrated frequencies.</summary>
    protected virtual bool DropsCorrection => true;

    private protected ChannelSetting<int> Points { get; }

    private protected ChannelSetting<double> CwFrequency { get; }

    private protected override double? SourceDbm =>
        _output ? Channels.Where(IsFreeRunning).Select(HighestPortDbm).Append(_idleDbm).Max() : null;

    private protected override bool IsBusy => base.IsBusy || IsWaitingForTrigger;

    public double? Trigger(double sinceLatch)
    {
        lock (Gate)
        {
            if (_sweeping is not { } channel || !AcceptsExternalTrigger(channel))
            {
                return null;
            }

            // A point is the mean over its time, so it is taken at the middle.
            var halfPoint = 0.5 / _bandwidth[channel];
            Measure(channel, sinceLatch + halfPoint);
            return PulsesAfterEachPoint(channel) ? PointSeconds(channel) : null;
        }
    }

    public void Hold(double sinceLatch, double seconds) { }

    /// <summary>Gives a channel error terms for its present sweep, as its user would with a calibration kit.</summary>
    internal void Calibrate(int number)
    {
        lock (Gate)
        {
            var channel = Channel(number);
            channel.CalibratedFrequencies = Frequencies(channel);
            _correction[channel] = true;
        }
    }

    /// <summary>It sweeps again and again, with no trigger.</summary>
    protected abstract bool IsFreeRunning(AnalyserChannel channel);

    /// <summary>An edge at the input is heeded.</summary>
    protected abstract bool AcceptsExternalTrigger(AnalyserChannel channel);

    /// <summary>A trigger measures one point, and not the whole sweep.</summary>
    protected abstract bool TriggersEachPoint(AnalyserChannel channel);

    /// <summary>The trigger output gives an edge when a point is done.</summary>
    protected abstract bool PulsesAfterEachPoint(AnalyserChannel channel);

    /// <summary>
    /// Otherwise a corrected sweep is a forward sweep and then a reverse one, each with its own triggers.
    /// </summary>
    protected abstract bool MeasuresBothWaysAtEachPoint(AnalyserChannel channel);

    protected abstract double FrequencyOf(AnalyserChannel channel, int point);

    /// <summary>The most that any of its ports sends.</summary>
    protected virtual double HighestPortDbm(AnalyserChannel channel) => _power[channel];

    /// <summary>The frequency of a point when the points are evenly spaced from start to stop.</summary>
    protected double LinearFrequency(double start, double stop, AnalyserChannel channel, int point) =>
        start + ((stop - start) * point / Math.Max(1, Points[channel] - 1));

    protected bool IsCorrected(AnalyserChannel channel) =>
        _correction[channel] && channel.CalibratedFrequencies is not null;

    protected bool IsInterpolated(AnalyserChannel channel) =>
        !Frequencies(channel).SequenceEqual(channel.CalibratedFrequencies ?? []);

    /// <summary>Starts a sweep, which runs at once or waits for triggers.</summary>
    protected void StartSweep(AnalyserChannel channel, bool atOnce)
    {
        _sweeping = channel;
        _measuredPoints = [];
        _idleDbm = HighestPortDbm(channel);
        while (atOnce && IsWaitingForTrigger)
        {
            Measure(channel, double.PositiveInfinity);
        }

        SetBusyFor(atOnce ? Points[channel] * PointSeconds(channel) : 0);
    }

    /// <summary>A trigger by command.</summary>
    protected void TriggerNow()
    {
        var channel = _sweeping ?? throw new ScpiException(ScpiError.TriggerIgnored);
        var points = TriggersEachPoint(channel) ? 1 : Points[channel];
        SetBusyFor(points * PointSeconds(channel));
        Measure(channel, double.PositiveInfinity);
    }

    /// <summary>A sweep of a channel that nobody will read. Only what it sends matters.</summary>
    protected void SweepUnread(AnalyserChannel channel) => RecordSentPower(_output ? HighestPortDbm(channel) : null);

    protected void Abort()
    {
        _sweeping = null;
        SetBusyFor(0);
        Monitor.PulseAll(Gate);
    }

    /// <summary>
    /// The last whole sweep, however old: nothing warns of that. A free-running channel always has a fresh one.
    /// </summary>
    protected ReadOnlySpan<double> TraceData(AnalyserChannel channel, AnalyserTrace? trace)
    {
        var parameter = trace?.Parameter ?? throw new ScpiException(ScpiError.SettingsConflict);
        if (IsFreeRunning(channel))
        {
            StartSweep(channel, atOnce: true);
        }

        if (channel.LastSweep.Length != Points[channel])
        {
            return new double[2 * Points[channel]];
        }

        var isCorrected = channel.LastSweepWasCorrected;
        var shown = Array.ConvertAll(channel.LastSweep, point => TraceValue(point, parameter, isCorrected));
        return Interleaved(Faults.ApplyToTrace(shown));
    }

    protected double[] Frequencies(AnalyserChannel channel) =>
        [.. Enumerable.Range(0, Points[channel]).Select(point => FrequencyOf(channel, point))];

    private protected override void Preset()
    {
        base.Preset();
        _sweeping = null;
        PresetChannels();
    }

    private protected override void AfterCommand()
    {
        foreach (var channel in Channels)
        {
            if (DropsCorrection && IsCorrected(channel) && !IsWithinCalibration(channel))
            {
                _correction[channel] = false;
            }

            if (IsFreeRunning(channel))
            {
                _idleDbm = HighestPortDbm(channel);
            }
        }

        base.AfterCommand();
    }

    private bool IsWithinCalibration(AnalyserChannel channel) =>
        channel.CalibratedFrequencies is [var lowest, ..] calibrated
        && FrequencyOf(channel, 0) >= lowest
        && FrequencyOf(channel, Points[channel] - 1) <= calibrated[^1];

    private double PointSeconds(AnalyserChannel channel) => (1 / _bandwidth[channel]) + PointOverheadSeconds;

    private string TakeHardwareEvents()
    {
        var events = Status.HardwareEvents;
        Status.HardwareEvents = 0;
        return FormatInteger(events);
    }

    /// <summary>Measures what one trigger starts: a point, or the whole sweep.</summary>
    private void Measure(AnalyserChannel channel, double sinceLatch)
    {
        var points = Points[channel];
        var sweepsTwice = IsCorrected(channel) && !MeasuresBothWaysAtEachPoint(channel);
        var needed = sweepsTwice ? 2 * points : points;
        Status.HardwareEvents |= (int)Conditions;
        do
        {
            var hertz = FrequencyOf(channel, _measuredPoints.Count % points);
            _measuredPoints.Add(Transmission(hertz, sinceLatch));
        } while (!TriggersEachPoint(channel) && _measuredPoints.Count < needed);

        if (_measuredPoints.Count >= needed)
        {
            channel.LastSweep = [.. _measuredPoints.Take(points)];
            channel.LastSweepWasCorrected = IsCorrected(channel);
            _sweeping = null;
            Monitor.PulseAll(Gate);
        }
    }
}
