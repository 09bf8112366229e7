using Hil.SimulatedDevices.Physics;
using Hil.SimulatedDevices.Scpi;
using static System.FormattableString;

namespace Hil.SimulatedDevices.Receivers;

/// <summary>
/// LibreVNA-GUI: one client, no error queue, and settings that are clamped without a word. Before 1.6 it answers every
/// command, and goes on showing the last sweep as finished for a while after a trigger. From 1.6.2 it ignores
/// <c>SINGLE TRUE</c> while it runs, which it does for one point more than <c>*OPC?</c> waits.
/// </summary>
internal sealed partial class LibreVnaTwin : SimulatedReceiver
{
    private static readonly Version FirstWithRunAndStop = new(1, 5, 0);
    private static readonly Version FirstWithStatusRegisters = new(1, 6, 0);
    private static readonly Version FirstToIgnoreSingle = new(1, 6, 2);
    private static readonly Version LastWithDummySerial = new(1, 6, 2);

    private readonly Version _version;
    private readonly Setting<double> _start;
    private readonly Setting<double> _stop;
    private readonly Setting<double> _dbm;
    private readonly Setting<double> _bandwidth;
    private readonly Setting<int> _points;
    private readonly Setting<string> _spacing;
    private readonly Setting<bool> _single;
    private Dictionary<string, string> _traceParameters = PresetTraces();

    public LibreVnaTwin(IRadioPort port, Version version)
        : base(port)
    {
        _version = version;
        _start = Setting("VNA:FREQuency:START", 1e6, ReadClampedHertz, FormatHertz);
        _stop = Setting("VNA:FREQuency:STOP", 6e9, ReadClampedHertz, FormatHertz);
        _spacing = ChoiceSetting("VNA:SWEEPTYPE", "LIN", "LOG");
        _single = Setting("VNA:ACQuisition:SINGLE", false, call => call.Expect(1).Flag(0), TrueOrFalse);
        _dbm = Setting("VNA:STIMulus:LVL", -10.0, call => ReadClamped(call, -42, 0), FormatReal);
        _bandwidth = Setting("VNA:ACQuisition:IFBW", 1e3, call => ReadClamped(call, 10, 50e3), FormatReal);
        _points = IntegerSetting("VNA:ACQuisition:POINTS", 501, 2, 10_001);
        IntegerSetting("VNA:ACQuisition:AVG", 1, 1, 99);
        ChoiceSetting("DEVice:MODE", "VNA", "GEN", "SA");
        ChoiceSetting("VNA:SWEEP", "FREQUENCY", "POWER");
        Handle("DEVice:CONNect", call => call.Expect(0, 1));
        Query("DEVice:CONNect?", () => ConnectedDevice);
        Query("DEVice:STAtus:UNLOcked?", () => FormatCondition(HardwareConditions.Unlocked));
        Query("DEVice:STAtus:ADCOVERload?", () => FormatCondition(HardwareConditions.Overloaded));
        Query("DEVice:STAtus:UNLEVel?", () => FormatCondition(HardwareConditions.Unlevelled));
        Command("VNA:FREQuency:ZERO", () => SetSpan(Centre, 0));
        Handle("VNA:FREQuency:CENTer", call => SetSpan(ReadClampedHertz(call), _stop - _start));
        Query("VNA:FREQuency:CENTer?", () => FormatHertz(Centre));
        Query("VNA:CALibration:ACTIVE?", () => IsCalibrated ? "SOLT_12" : "None");
        Handle("DEVice:SETUP:SAVE", call => StoreState(call.Expect(1).Text(0)));
        Handle("DEVice:SETUP:LOAD?", call => call.Reply(TrueOrFalse(TryRecallState(call.Expect(1).Text(0)))));
        Handle("VNA:ACQuisition:SINGLE", call => SetSingle(call.Expect(1).Flag(0)));
        Query("VNA:ACQuisition:FINished?", () => TrueOrFalse(PollFinished()));
        Query("VNA:TRACe:LIST?", () => string.Join(',', _traceParameters.Keys));
        Handle("VNA:TRACe:NEW", call => _traceParameters[call.Expect(1).Text(0)] = "S11");
        Handle("VNA:TRACe:PARAMeter", call =>
            _traceParameters[ReadTraceName(call.Expect(2))] = call.Choice(1, "S11", "S12", "S21", "S22")
        );
        Handle("VNA:TRACe:DATA?", SendTrace);
        Handle("SYSTem:ERRor[:NEXT]?", _ => throw new ScpiException(ScpiError.UndefinedHeader));
        if (version >= FirstWithRunAndStop)
        {
            Command("VNA:ACQuisition:RUN", Trigger);
            Command("VNA:ACQuisition:STOP", Stop);
        }

        if (!IsLegacy)
        {
            Handle("VNA:TRACe:DELete", call => _traceParameters.Remove(ReadTraceName(call.Expect(1))));
        }
    }

    public override bool HasSource => true;

    internal override bool TakesOneClient => true;

    /// <summary>An analyser is plugged into the computer that runs the server.</summary>
    internal bool IsConnected { get; set; } = true;

    internal bool IsCalibrated { get; set; }

    private protected override string Identity
    {
        get
        {
            var serial = _version <= LastWithDummySerial ? "dummy_serial" : ConnectedDevice;
            return _version < FirstWithRunAndStop ? "LibreVNA-GUI" : $"LibreVNA,LibreVNA-GUI,{serial},{_version}";
        }
    }

    private protected override bool SeparatesWithWhitespace => true;

    private protected override bool TakesUnits => false;

    private protected override double? SourceDbm => _isSourceOn ? _dbm.Value : null;

    private string ConnectedDevice => IsConnected ? SerialNumber : "Not connected";

    /// <summary>A server from before 1.6.</summary>
    private bool IsLegacy => _version < FirstWithStatusRegisters;

    private double Centre => (_start + _stop) / 2;

    private protected override void Acknowledge(ScpiCall call, bool isRefused)
    {
        if (IsLegacy && (isRefused || !call.Header.EndsWith('?')))
        {
            call.Reply(isRefused ? "ERROR" : "");
        }
    }

    private protected override IEnumerable<(string Name, string Value)> ListSettings() =>
        [.. base.ListSettings(), .. _traceParameters.Select(trace => ("trace " + trace.Key, trace.Value))];

    private protected override void Preset()
    {
        base.Preset();
        _traceParameters = PresetTraces();
        _lastSweep = [];
        _legacyTriggerTime = null;
        Stop();
    }

    private static double ReadClamped(ScpiCall call, double min, double max) =>
        Math.Clamp(call.Expect(1).Number(0, double.MinValue, double.MaxValue), min, max);

    private static Dictionary<string, string> PresetTraces() =>
        new()
        {
            ["S11"] = "S11",
            ["S12"] = "S12",
            ["S21"] = "S21",
            ["S22"] = "S22",
        };

    private static string FormatHertz(double hertz) => Invariant($"{hertz:F0}");

    private static string TrueOrFalse(bool flag) => flag ? "TRUE" : "FALSE";

    private double ReadClampedHertz(ScpiCall call) => ReadClamped(call, 1e5, HighestFrequency.Hertz);

    private void SetSpan(double centre, double span)
    {
        _start.Value = centre - (span / 2);
        _stop.Value = centre + (span / 2);
    }

    private string ReadTraceName(ScpiCall call)
    {
        var name = call.Text(0);
        ScpiException.ThrowIf(!_traceParameters.ContainsKey(name), ScpiError.IllegalValue);
        return name;
    }

    private string FormatCondition(HardwareConditions condition) => TrueOrFalse(Conditions.HasFlag(condition));
}
