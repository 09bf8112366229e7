using Hil.SimulatedDevices.Physics;
using Hil.SimulatedDevices.Scpi;
using Hil.SimulatedDevices.Triggers;
using static System.FormattableString;

namespace Hil.SimulatedDevices.Receivers;

/// <summary>
/// An R&amp;S ZNB, ZNA or ZVA. Its "CW" is a time sweep that triggers only as a whole, and at a fixed frequency it has
/// no start frequency to give. A ZVA has one sweep mode for all channels, and starts them all until told otherwise.
/// </summary>
internal sealed partial class RohdeSchwarzZnbTwin : NetworkAnalyserTwin
{
    private readonly string _model;
    private readonly ChannelSetting<string> _sweepType;
    private readonly ChannelSetting<string> _triggerSource;
    private readonly ChannelSetting<string> _triggerLink;
    private readonly ChannelSetting<string> _drivingMode;
    private readonly ChannelSetting<string> _pulseInterval;
    private readonly ChannelSetting<string> _pulsePosition;
    private readonly ChannelSetting<double> _start;
    private readonly ChannelSetting<double> _stop;
    private readonly ChannelSetting<bool> _pulseOutput;
    private readonly ChannelSetting<double>[] _portOffsets;
    private readonly Func<AnalyserChannel, bool> _isContinuous;
    private readonly Setting<string>? _initiateScope;

    public RohdeSchwarzZnbTwin(IRadioPort port, TriggerCable? cable, string model, string options = "0")
        : base(port, cable, presetDbm: -10)
    {
        _model = model;
        var isZna = model.StartsWith("ZNA", StringComparison.Ordinal);
        var isZva = model.StartsWith("ZVA", StringComparison.Ordinal);
        Query("*OPT?", () => options);
        _sweepType = ChannelChoice("[SENSe%:]SWEep:TYPE", "LINear", "POINt", "CW");
        _start = ChannelFrequency("[SENSe%:]FREQuency:STARt");
        _stop = ChannelFrequency("[SENSe%:]FREQuency:STOP");
        QueryChannel("[SENSe%:]FREQuency:STARt?", StartFrequency);
        _portOffsets = [.. Enumerable.Range(1, PortCount).Select(AddPortOffset)];
        if (isZva)
        {
            var continuous = FlagSetting("INITiate%:CONTinuous", true);
            _isContinuous = _ => continuous;
            _initiateScope = ChoiceSetting("INITiate%[:IMMediate]:SCOPe", "ALL", "SINGle");
        }
        else
        {
            var continuous = ChannelFlag("INITiate%:CONTinuous", true);
            _isContinuous = channel => continuous[channel];
        }

        _drivingMode = ChannelChoice("[SENSe%:]COUPle", "ALL", "AUTO", "NONE");
        _triggerSource = ChannelChoice("TRIGger%[:SEQuence]:SOURce", "IMMediate", "EXTernal", "MANual");
        _triggerLink = ChannelSetting(
            "TRIGger%[:SEQuence]:LINK",
            "SWE",
            call => ScpiKeyword.Choose(call.Expect(1).Quoted(0), "SWEep", "POINt"),
            value => $"'{value}'"
        );
        _pulseOutput = ChannelFlag("TRIGger:CHANnel%:AUXiliary#[:ENABle]", isZna);
        _pulseInterval = ChannelChoice(
            "TRIGger:CHANnel%:AUXiliary#:INTerval",
            isZna ? ["NONE", "SWEep", "POINt"] : ["SWEep", "POINt"]
        );
        _pulsePosition = ChannelChoice("TRIGger:CHANnel%:AUXiliary#:POSition", "AFTer", "BEFore");
        if (isZna)
        {
            RemoveCommands("TRIGger:CHANnel%:AUXiliary#[:ENABle]");
            ChannelChoice("TRIGger:CHANnel%:AUXiliary#:STYPe", "POSitive", "NEGative", "AHIGh", "ALOW");
        }

        var lacksTriggerBoard = isZna && !options.Contains("ZNA-B91", StringComparison.Ordinal);
        if (isZva || lacksTriggerBoard)
        {
            RemoveCommands("TRIGger:CHANnel%");
        }

        ChannelChoice("TRIGger%[:SEQuence]:SLOPe", "POSitive", "NEGative");
        ChannelNumber("TRIGger%[:SEQuence]:HOLDoff", 0, 0, 13_680);
        ChannelFlag("[SENSe%:]SWEep:TIME:AUTO", true);
        ChannelInteger("[SENSe%:]SWEep:COUNt", 1, 1, 1);
        FlagSetting("SYSTem:DISPlay:UPDate", false);
        HandleChannel("INITiate%[:IMMediate]", Initiate);
        Command("*TRG", TriggerNow);
        AddChannelCommands();
        AddTraceCommands();
        PresetChannels();
    }

    protected override int PortCount => _model.EndsWith("-2Port", StringComparison.Ordinal) ? 2 : 4;

    protected override string PresetTraceName => "Trc1";

    private protected override string Identity => $"Rohde-Schwarz,{_model},{SerialNumber},2.82";

    protected override bool IsFreeRunning(AnalyserChannel channel) =>
        _isContinuous(channel) && _triggerSource[channel] == "IMM";

    protected override bool AcceptsExternalTrigger(AnalyserChannel channel) => _triggerSource[channel] == "EXT";

    protected override bool TriggersEachPoint(AnalyserChannel channel) =>
        _triggerLink[channel] == "POIN" && _sweepType[channel] != "CW";

    protected override bool PulsesAfterEachPoint(AnalyserChannel channel) =>
        _pulseOutput[channel] && _pulseInterval[channel] == "POIN" && _pulsePosition[channel] == "AFT";

    protected override bool MeasuresBothWaysAtEachPoint(AnalyserChannel channel) => _drivingMode[channel] == "ALL";

    protected override double FrequencyOf(AnalyserChannel channel, int point) =>
        _sweepType[channel] == "LIN"
            ? LinearFrequency(_start[channel], _stop[channel], channel, point)
            : CwFrequency[channel];

    protected override double HighestPortDbm(AnalyserChannel channel) =>
        base.HighestPortDbm(channel) + _portOffsets.Max(offset => offset[channel]);

    private static double ReadPortOffsetDb(ScpiCall call)
    {
        call.Expect(2).Choice(1, "CPADd");
        return call.Number(0, -300, 300);
    }

    private ChannelSetting<double> AddPortOffset(int port)
    {
        var pattern = Invariant($"SOURce%:POWer{port}|POW{port}[:LEVel][:IMMediate]:OFFSet");
        return ChannelSetting(pattern, 0.0, ReadPortOffsetDb, value => $"{FormatReal(value)},CPAD");
    }

    private string StartFrequency(AnalyserChannel channel)
    {
        ScpiException.ThrowIf(_sweepType[channel] != "LIN", ScpiError.SettingsConflict);
        return FormatReal(_start[channel]);
    }

    private void Initiate(ScpiCall call, AnalyserChannel channel)
    {
        call.Expect(0);
        ScpiException.ThrowIf(_isContinuous(channel) || IsBusy, ScpiError.InitIgnored);
        if (_initiateScope?.Value == "ALL")
        {
            foreach (var other in Channels)
            {
                SweepUnread(other);
            }
        }

        StartSweep(channel, atOnce: _triggerSource[channel] == "IMM");
    }
}
