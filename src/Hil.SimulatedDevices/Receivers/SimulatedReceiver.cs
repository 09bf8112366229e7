using System.Numerics;
using Hil.SimulatedDevices.Physics;
using Hil.SimulatedDevices.Scpi;
using UnitsNet;

namespace Hil.SimulatedDevices.Receivers;

/// <summary>
/// An instrument whose readings come from an <see cref="IRadioPort"/>. <see cref="ReceiverTwins"/> makes them.
/// </summary>
public abstract partial class SimulatedReceiver : ScpiDevice
{
    private const double LowestHertz = 9e3;

    // What leaks from a source that is switched off. It is chosen, to be far below any noise.
    private const double OffWatts = 1e-18;

    // For each file name, the action that restores the settings saved under it.
    private readonly Dictionary<string, Action> _stateFiles = [];

    private protected SimulatedReceiver(IRadioPort port) => Port = port;

    /// <summary>Default: 1.1 THz, so that any twin serves any scenario.</summary>
    public Frequency HighestFrequency { get; set; } = Frequency.FromTerahertz(1.1);

    /// <summary>It drives the illuminating antenna itself, and measures S21.</summary>
    public virtual bool HasSource => false;

    /// <summary>What its own source puts out now: null while that is off, and for a receiver without one.</summary>
    public Power? SourcePower
    {
        get
        {
            lock (Gate)
            {
                return SourceDbm is { } dbm ? Power.FromWatts(Watts(dbm)) : null;
            }
        }
    }

    internal HardwareConditions Conditions { get; set; }

    internal FaultInjector Faults { get; set; } = new(new ReceiverFaults(), new Random(0));

    /// <summary>The one S-parameter that passes through the surface. Default: whichever is measured.</summary>
    internal string? WiredParameter { get; set; }

    /// <summary>What the cables do to a reading, and error correction takes out again.</summary>
    internal Complex Tracking { get; set; } = 1;

    /// <summary>The most that its source has put out since this was last set.</summary>
    internal double HighestDbmSent { get; set; } = double.NegativeInfinity;

    /// <summary>Null while its source is off, and for a receiver without one.</summary>
    private protected virtual double? SourceDbm => null;

    private protected IRadioPort Port { get; }

    private protected Setting<double> FrequencySetting(string pattern) => Setting(pattern, 1e9, ReadHertz, FormatReal);

    private protected double ReadHertz(ScpiCall call) => call.Expect(1).Number(0, LowestHertz, HighestFrequency.Hertz);

    private protected override void AfterCommand() => RecordSentPower(SourceDbm);

    private protected void RecordSentPower(double? dbm) =>
        HighestDbmSent = Math.Max(HighestDbmSent, dbm ?? double.NegativeInfinity);

    private protected void StoreState(string file) => _stateFiles[file] = SaveSettings();

    private protected bool TryRecallState(string file)
    {
        var recall = _stateFiles.GetValueOrDefault(file);
        recall?.Invoke();
        return recall is not null;
    }

    private protected void RecallState(string file)
    {
        var isFound = TryRecallState(file);
        ScpiException.ThrowIf(!isFound, ScpiError.FileNotFound);
    }

    /// <summary>Measures one point with its own source.</summary>
    private protected Complex Transmission(double hertz, double sinceLatch = double.PositiveInfinity)
    {
        var sourceDbm = SourceDbm;
        RecordSentPower(sourceDbm);
        var sourceWatts = sourceDbm is { } dbm ? Watts(dbm) : OffWatts;
        return Faults.ApplyToReading(Port.Transmission(hertz, sourceWatts, sinceLatch));
    }

    /// <summary>What a trace of this parameter shows of a transmission through the surface.</summary>
    private protected Complex TraceValue(Complex transmission, string parameter, bool isCorrected)
    {
        var isWired = WiredParameter is null || WiredParameter == parameter;
        var value = isWired ? transmission : Complex.Zero;
        return isCorrected || Tracking == 1 ? value : value * Tracking;
    }

    /// <summary>A capture of its own, long after the last latch.</summary>
    private protected Complex[] Capture(int count, double hertz, double sampleRate)
    {
        var samples = new Complex[count];
        Port.Receive(samples, hertz, sampleRate, 0, double.PositiveInfinity);
        return samples;
    }

    private static double Watts(double dbm) => Math.Pow(10, (dbm - 30) / 10);
}
