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
    private readonly Setting<double> _start;
    private readonly Setting<double> _stop;
    private readonly Setting<double> _level;
    private readonly Setting<double> _bandwidth;
    private readonly Setting<int> _points;
    private readonly Setting<string> _spacing;
    private readonly Setting<bool> _single;
    private Dictionary<string, string> _parameters = PresetTraces();
    private Complex[] _trace = [];
    private long? _triggered;

    private bool _running;

    private (long Since, TimeSpan For) _run;

    public LibreVnaTwin(IRadioPort port, Version version)
        : base(port)
    {
        _version = version;
        _old = version < FirstWithStatusRegisters;
        _start = Setting("VNA:FREQuency:START", 1e6, Hertz, WholeHertz);
        _stop = Setting("VNA:FREQuency:STOP", 6e9, Hertz, WholeHertz);
        _spacing = ChoiceSetting("VNA:SWEEPTYPE", "LIN", "LOG");
        _single = Setting("VNA:ACQuisition:SINGLE", false, call => call.Expect(1).Flag(0), Word);
        _level = Setting("VNA:STIMulus:LVL", -10.0, call => Clamped(call, -42, 0), FormatReal);
        _bandwidth = Setting("VNA:ACQuisition:IFBW", 1e3, call => Clamped(call, 10, 50e3), FormatReal);
        _points = IntegerSetting("VNA:ACQuisition:POINTS", 501, 2, 10_001);
        IntegerSetting("VNA:ACQuisition:AVG", 1, 1, 99);
        ChoiceSetting("DEVice:MODE", "VNA", "GEN", "SA");
        ChoiceSetting("VNA:SWEEP", "FREQUENCY", "POWER");
        Handle("DEVice:CONNect", call => call.Expect(0, 1));
        Query("DEVice:CONNect?", () => Connection);
        Query("DEVice:STAtus:UNLOcked?", () => Flag(HardwareConditions.Unlocked));
        Query("DEVice:STAtus:ADCOVERload?", () => Flag(HardwareConditions.Overloaded));
        Query("DEVice:STAtus:UNLEVel?", () => Flag(HardwareConditions.Unlevelled));
        Command("VNA:FREQuency:ZERO", () => SetSpan(Centre, 0));
        Handle("VNA:FREQuency:CENTer", call => SetSpan(Hertz(call), _stop - _start));
        Query("VNA:FREQuency:CENTer?", () => WholeHertz(Centre));
        Query("VNA:CALibration:ACTIVE?", () => IsCalibrated ? "SOLT_12" : "None");
        Handle("DEVice:SETUP:SAVE", call => StoreState(call.Expect(1).Text(0)));
        Handle("DEVice:SETUP:LOAD?", call => call.Reply(Word(TryRecallState(call.Expect(1).Text(0)))));
        Handle("VNA:ACQuisition:SINGLE", call => SetSingle(call.Expect(1).Flag(0)));
        Query("VNA:ACQuisition:FINished?", () => IsFinished() ? "TRUE" : "FALSE");
        Query("VNA:TRACe:LIST?", () => string.Join(',', _parameters.Keys));
        Handle("VNA:TRACe:NEW", call => _parameters[call.Expect(1).Text(0)] = "S11");
        Handle("VNA:TRACe:PARAMeter", call =>
            _parameters[TraceName(call.Expect(2))] = call.Choice(1, "S11", "S12", "S21", "S22")
        );
        Handle("VNA:TRACe:DATA?", SendTrace);
        Handle("SYSTem:ERRor[:NEXT]?", _ => throw new ScpiException(ScpiError.UndefinedHeader));
        if (version >= FirstWithRunAndStop)
        {
            Command("VNA:ACQuisition:RUN", Trigger);
            Command("VNA:ACQuisition:STOP", Stop);
        }

        if (!_old)
        {
            Handle("VNA:TRACe:DELete", call => _parameters.Remove(TraceName(call.Expect(1))));
        }
    }

    public override bool HasSource => true;

    internal override bool TakesOneClient => true;

    /// <summary>An analyser is plugged into the computer that runs the server.</summary>
    internal bool IsConnected { get; set; } = true;

    internal bool IsCalibrated { get; set; }

    private protected override string Identity =>
        _version < FirstWithRunAndStop
            ? "LibreVNA-GUI"
            : $"LibreVNA,LibreVNA-GUI,{(_version <= LastWithDummySerial ? "dummy_serial" : Connection)},{_version}";

    private protected override bool SeparatesWithWhitespace => true;

    private protected override bool TakesUnits => false;

    private protected override double? SourceDbm => _running ? _level.Value : null;

    private string Connection => IsConnected ? SerialNumber : "Not connected";

    private bool IsRunning => _running || Clock.GetElapsedTime(_run.Since) < _run.For;

    private double Centre => (_start + _stop) / 2;

    private protected override void Acknowledge(ScpiCall call, bool isRefused)
    {
        if (_old && (isRefused || !call.Header.EndsWith('?')))
        {
            call.Reply(isRefused ? "ERROR" : "");
        }
    }

    private protected override IEnumerable<(string Name, string Value)> ListSettings() =>
        [.. base.ListSettings(), .. _parameters.Select(trace => ("trace " + trace.Key, trace.Value))];

    private protected override void Preset()
    {
        base.Preset();
        _parameters = PresetTraces();
        _trace = [];
        _triggered = null;

        Stop();
    }

    private static double Clamped(ScpiCall call, double min, double max) =>
        Math.Clamp(call.Expect(1).Number(0, double.MinValue, double.MaxValue), min, max);

    private static Dictionary<string, string> PresetTraces() =>
        new()
        {
            ["S11"] = "S11",
            ["S12"] = "S12",
            ["S21"] = "S21",
            ["S22"] = "S22",
        };

    private static string WholeHertz(double hertz) => Invariant($"{hertz:F0}");

    private static string Word(bool flag) => flag ? "TRUE" : "FALSE";

    private double Hertz(ScpiCall call) => Clamped(call, 1e5, HighestFrequency.Hertz);

    private double FrequencyOf(int point)
    {
        var fraction = point / (_points - 1.0);
        return _spacing == "LOG" ? _start * Math.Pow(_stop / _start, fraction) : _start + ((_stop - _start) * fraction);
    }

    private void SetSpan(double centre, double span)
    {
        _start.Value = centre - (span / 2);
        _stop.Value = centre + (span / 2);
    }

    private string TraceName(ScpiCall call)
    {
        if (!_parameters.ContainsKey(call.Text(0)))
        {
            throw new ScpiException(ScpiError.IllegalValue);
        }

        return call.Text(0);
    }

    private string Flag(HardwareConditions condition) => Word(Conditions.HasFlag(condition));

    private void SetSingle(bool single)
    {
        var isIgnored = _version >= FirstToIgnoreSingle && single == _single && IsRunning;
        _single.Value = single;
        if (!isIgnored && (single || _version < FirstToIgnoreSingle))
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
        SetBusyFor(sweepSeconds);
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
        _trace = [.. Enumerable.Range(0, _points).Select(point => Transmission(FrequencyOf(point)))];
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
        var parameter = _parameters[TraceName(call.Expect(1))];
        IsFinished();
        string Point(Complex transmission, int point)
        {
            var x = _start.Value == _stop.Value ? point / _bandwidth : FrequencyOf(point);
            var z = Shown(transmission, parameter, IsCalibrated);
            return Invariant($"[{x},{z.Real:G9},{z.Imaginary:G9}]");
        }

        call.Reply(_trace.Length == 0 ? "EMPTY" : string.Join(',', _trace.Select(Point)));
    }
}
