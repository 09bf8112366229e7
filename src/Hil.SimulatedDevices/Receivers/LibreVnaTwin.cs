using System.Numerics;
using Hil.SimulatedDevices.Physics;
using Hil.SimulatedDevices.Scpi;
using static System.FormattableString;

namespace Hil.SimulatedDevices.Receivers;

/// <summary>
/// LibreVNA-GUI: one client, no error queue, and settings that are clamped without a word. Before 1.6 it answers every
/// command, and goes on showing the last sweep as finished for a while after a trigger. From 1.6.2 it ignores
/// <c>SINGLE TRUE</c> while it runs, which it does for one point more than <c>*OPC?</c> waits.
/// </summary>
internal sealed class LibreVnaTwin : SimulatedReceiver
{
    private static readonly TimeSpan OldStartDelay = TimeSpan.FromMilliseconds(100),
        OldSweepTime = TimeSpan.FromMilliseconds(30);

    private static readonly Version FirstWithRunAndStop = new(1, 5, 0);
    private static readonly Version FirstWithStatusRegisters = new(1, 6, 0);
    private static readonly Version FirstToIgnoreSingle = new(1, 6, 2);
    private static readonly Version LastWithDummySerial = new(1, 6, 2);

    private readonly Version _version;
    private readonly bool _old;
    private readonly Setting<double> _centre,
        _level,
        _bandwidth;
    private readonly Setting<int> _points;
    private (double Start, double Stop)? _span;
    private Complex[] _trace = [];
    private long? _triggered;
    private bool _zeroSpan;
    private bool _running;
    private bool _single;
    private (long Since, TimeSpan For) _run;

    public LibreVnaTwin(IRadioPort port, Version version)
        : base(port)
    {
        _version = version;
        _old = version < FirstWithStatusRegisters;
        _centre = Setting(
            "VNA:FREQuency:CENTer",
            3e9,
            call => Clamped(call, 1e5, HighestFrequency.Hertz),
            value => Invariant($"{value:F0}")
        );
        _level = Setting("VNA:STIMulus:LVL", -10.0, call => Clamped(call, -42, 0), Real);
        _bandwidth = Setting("VNA:ACQuisition:IFBW", 1e3, call => Clamped(call, 10, 50e3), Real);
        _points = Count("VNA:ACQuisition:POINTS", 501, 2, 10_001);
        Count("VNA:ACQuisition:AVG", 1, 1, 99);
        Choice("DEVice:MODE", "VNA");
        Choice("VNA:SWEEP", "FREQUENCY");
        Handle("DEVice:CONNect", call => call.Expect(0, 1));
        Query("DEVice:CONNect?", () => Connection);
        Query("DEVice:STAtus:UNLOcked?", () => Flag(HardwareConditions.Unlocked));
        Query("DEVice:STAtus:ADCOVERload?", () => Flag(HardwareConditions.Overloaded));
        Query("DEVice:STAtus:UNLEVel?", () => Flag(HardwareConditions.Unlevelled));
        Command("VNA:FREQuency:ZERO", () => _zeroSpan = true);
        Handle("VNA:FREQuency:START", call => SetSpan(Clamped(call, 1e5, HighestFrequency.Hertz), Span.Stop));
        Handle("VNA:FREQuency:STOP", call => SetSpan(Span.Start, Clamped(call, 1e5, HighestFrequency.Hertz)));
        Handle("VNA:ACQuisition:SINGLE", call => SetSingle(call.Expect(1).Flag(0)));
        Query("VNA:ACQuisition:FINished?", () => IsFinished() ? "TRUE" : "FALSE");
        Query("VNA:TRACe:LIST?", () => "S21");
        Handle("VNA:TRACe:DATA?", SendTrace);
        Handle("SYSTem:ERRor[:NEXT]?", _ => throw new ScpiException(ScpiError.UndefinedHeader));
        if (version >= FirstWithRunAndStop)
        {
            Command("VNA:ACQuisition:RUN", Trigger);
            Command("VNA:ACQuisition:STOP", Stop);
        }
    }

    public override bool HasSource => true;

    internal override bool TakesOneClient => true;

    /// <summary>An analyser is plugged into the computer that runs the server.</summary>
    internal bool IsConnected { get; set; } = true;

    private protected override string Identity =>
        _version < FirstWithRunAndStop
            ? "LibreVNA-GUI"
            : $"LibreVNA,LibreVNA-GUI,{(_version <= LastWithDummySerial ? "dummy_serial" : Connection)},{_version}";

    private protected override bool IsLoose => true;

    private protected override bool TakesUnits => false;

    private protected override double? SourceDbm => _running ? _level.Value : null;

    private string Connection => IsConnected ? SerialNumber : "Not connected";

    private bool IsRunning => _running || Clock.GetElapsedTime(_run.Since) < _run.For;

    private (double Start, double Stop) Span => _span ?? (0.5 * _centre, 1.5 * _centre);

    private protected override void Finish(ScpiCall call)
    {
        if (_old && !call.HasReply && call.Header != "")
        {
            call.Reply(call.FirstError == 0 ? "" : "ERROR");
        }
    }

    private protected override void Preset()
    {
        base.Preset();
        _span = null;
        _trace = [];
        _triggered = null;
        _zeroSpan = false;
        _single = false;
        Stop();
    }

    private static double Clamped(ScpiCall call, double min, double max) =>
        Math.Clamp(call.Expect(1).Number(0, double.MinValue, double.MaxValue), min, max);

    private double Hertz(int point) =>
        _zeroSpan ? _centre : Span.Start + ((Span.Stop - Span.Start) * point / (_points - 1));

    private void SetSpan(double start, double stop)
    {
        _span = (start, stop);
        _zeroSpan = false;
    }

    private string Flag(HardwareConditions condition) => Conditions.HasFlag(condition) ? "TRUE" : "FALSE";

    private void SetSingle(bool single)
    {
        var isIgnored = _version >= FirstToIgnoreSingle && single == _single && IsRunning;
        _single = single;
        if (!isIgnored)
        {
            Trigger();
        }
    }

    private void Trigger()
    {
        if (_old)
        {
            _triggered = Clock.GetTimestamp();
            return;
        }

        Sweep(_single);
        var sweepSeconds = _points / _bandwidth;
        Occupy(sweepSeconds);
        _run = (Clock.GetTimestamp(), TimeSpan.FromSeconds((ModelsTime ? sweepSeconds : 0) + (1 / _bandwidth)));
    }

    private void Stop()
    {
        _running = false;
        _run = default;
    }

    private void Sweep(bool single)
    {
        _running = true;
        _trace = [.. Enumerable.Range(0, _points).Select(point => Transmission(Hertz(point)))];
        _running = !single;
    }

    private bool IsFinished()
    {
        var age = _triggered is { } then ? Clock.GetElapsedTime(then) : TimeSpan.Zero;
        if (age > OldStartDelay + OldSweepTime)
        {
            Sweep(single: true);
            _triggered = null;
        }

        return !IsBusy && (_triggered is null || age < OldStartDelay);
    }

    private void SendTrace(ScpiCall call)
    {
        call.Expect(1).Choice(0, "S21");
        IsFinished();
        call.Reply(
            _trace.Length == 0
                ? "EMPTY"
                : string.Join(
                    ',',
                    _trace.Select(
                        (z, point) =>
                            Invariant(
                                $"[{(_zeroSpan ? point / _bandwidth : Hertz(point))},{z.Real:G9},{z.Imaginary:G9}]"
                            )
                    )
                )
        );
    }
}
