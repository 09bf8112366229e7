using System.Text.RegularExpressions;
using Hil.SimulatedDevices.Physics;
using Hil.SimulatedDevices.Scpi;
using Hil.SimulatedDevices.Triggers;

namespace Hil.SimulatedDevices.Receivers;

/// <summary>
/// A Keysight PNA, or an ENA, Streamline or PXI model, which lack the older way to select and read a trace. Data is
/// big-endian and the trigger level-sensitive until changed. The trigger's source is common to all channels.
/// </summary>
internal sealed partial class KeysightPnaTwin : NetworkAnalyserTwin
{
    private readonly string _model;
    private readonly Setting<string> _triggerSource;
    private readonly Setting<string> _triggerType;
    private readonly Setting<string> _triggerScope;
    private readonly ChannelSetting<string> _sweepType;
    private readonly ChannelSetting<string> _sweepMode;
    private readonly ChannelSetting<string> _triggerMode;
    private readonly ChannelSetting<string> _pulseInterval;
    private readonly ChannelSetting<string> _pulsePosition;
    private readonly ChannelSetting<double> _start;
    private readonly ChannelSetting<double> _stop;
    private readonly ChannelSetting<double> _secondPortDbm;
    private readonly ChannelSetting<bool> _portsAreCoupled;
    private readonly ChannelSetting<bool> _pulseOutput;
    private readonly ChannelSetting<bool> _pointSweep;
    private Func<bool> _inputIsRouted = () => true;
    private Func<bool> _outputIsRouted = () => true;

    public KeysightPnaTwin(IRadioPort port, TriggerCable? cable, string model)
        : base(port, cable, presetDbm: -5)
    {
        _model = model;
        _sweepType = ChannelChoice("[SENSe%:]SWEep:TYPE", "LINear", "CW");
        _start = ChannelFrequency("[SENSe%:]FREQuency:STARt");
        _stop = ChannelFrequency("[SENSe%:]FREQuency:STOP");
        _portsAreCoupled = ChannelFlag("SOURce%:POWer:COUPle", true);
        _secondPortDbm = ChannelNumber("SOURce%:POWer2", -5, -90, 30);
        _triggerSource = ChoiceSetting("TRIGger[:SEQuence]:SOURce", "IMMediate", "EXTernal", "MANual");
        _triggerType = ChoiceSetting("TRIGger[:SEQuence]:TYPE", "LEVel", "EDGE");
        _triggerScope = ChoiceSetting("TRIGger[:SEQuence]:SCOPe", "ALL", "CURRent");
        _triggerMode = ChannelChoice("[SENSe%:]SWEep:TRIGger:MODE", "CHANnel", "SWEep", "POINt");
        _pulseOutput = ChannelFlag("TRIGger:CHANnel%:AUXiliary#[:ENABle]", false);
        _pulseInterval = ChannelChoice("TRIGger:CHANnel%:AUXiliary#:OUTPut:INTerval", "SWEep", "POINt");
        _pulsePosition = ChannelChoice("TRIGger:CHANnel%:AUXiliary#:OUTPut:POSition", "AFTer", "BEFore");
        _pointSweep = ChannelFlag("[SENSe%:]SWEep:GENeration:POINtsweep", false);
        _sweepMode = ChannelChoice("[SENSe%:]SWEep:MODE", "CONTinuous", "HOLD");
        ChoiceSetting("TRIGger[:SEQuence]:SLOPe", "POSitive", "NEGative");
        FlagSetting("SYSTem:CHANnels:COUPle[:STATe]", false);
        ChannelNumber("[SENSe%:]SWEep:TRIGger:DELay", 0, 0, 3);
        ChannelFlag("[SENSe%:]SWEep:TIME:AUTO", true);
        ChannelFlag("[SENSe%:]CORRection:INTerpolate[:STATe]", true);
        ChannelFlag("SOURce%:POWer:SLOPe:STATe", false);
        HandleChannel("[SENSe%:]SWEep:MODE", SetSweepMode);
        HandleChannel("INITiate%[:IMMediate]", (_, channel) => Initiate(channel));
        AddTriggerConnectors();
        AddChannelCommands();
        var write = AddFormatCommands("FORMat[:DATA]", defaultRealBits: 32, swapped: false);
        AddTraceCommands(write);
        var isPna = model.StartsWith("N52", StringComparison.Ordinal);
        if (isPna)
        {
            AddSelectedTraceCommands(write);
        }
        else
        {
            RemoveCommands("[SENSe%:]SWEep:GENeration:POINtsweep");
        }

        PresetChannels();
    }

    protected override string PresetTraceName => "CH1_S11_1";

    private protected override string Identity => $"Keysight Technologies,{_model},{SerialNumber},A.10.65.01";

    private protected override bool SignsNumbers => true;

    protected override bool IsFreeRunning(AnalyserChannel channel) =>
        _sweepMode[channel] == "CONT" && _triggerSource == "IMM";

    // A short pulse does not hold a level-sensitive input.
    protected override bool AcceptsExternalTrigger(AnalyserChannel channel) =>
        _triggerSource == "EXT" && _triggerType == "EDGE" && _inputIsRouted();

    protected override bool TriggersEachPoint(AnalyserChannel channel) =>
        _triggerMode[channel] == "POIN" && _triggerScope == "CURR";

    protected override bool PulsesAfterEachPoint(AnalyserChannel channel) =>
        _pulseOutput[channel]
        && _pulseInterval[channel] == "POIN"
        && _pulsePosition[channel] == "AFT"
        && _outputIsRouted();

    protected override bool MeasuresBothWaysAtEachPoint(AnalyserChannel channel) => _pointSweep[channel];

    protected override double FrequencyOf(AnalyserChannel channel, int point) =>
        _sweepType[channel] == "CW"
            ? CwFrequency[channel]
            : LinearFrequency(_start[channel], _stop[channel], channel, point);

    protected override double HighestPortDbm(AnalyserChannel channel)
    {
        var firstPortDbm = base.HighestPortDbm(channel);
        return _portsAreCoupled[channel] ? firstPortDbm : Math.Max(firstPortDbm, _secondPortDbm[channel]);
    }

    private void AddTriggerConnectors()
    {
        var isUsb = _model[0] == 'P';
        var isPxi = _model[0] == 'M';
        var hasNoTriggerOutput = Regex.IsMatch(_model, "^[MP]937.A");
        if (hasNoTriggerOutput)
        {
            RemoveCommands("TRIGger:CHANnel%:AUXiliary#");
        }
        else if (_model != "E5080A")
        {
            FlagSetting("CONTrol:SIGNal:TRIGger:ATBA", false);
        }

        // A USB or PXI model listens on its control connector until the input is routed to the rear.
        if (isUsb || isPxi)
        {
            var input = ChoiceSetting("TRIGger[:SEQuence]:ROUTE:INPut", "CTRL_S", "REAR1", "REAR2");
            _inputIsRouted = () => input == "REAR1";
        }

        if (isUsb && !hasNoTriggerOutput)
        {
            var output = FlagSetting("CONTrol:SIGNal:STReamline:TRIGger:OUTPut[:STATe]", false);
            var route = ChoiceSetting("CONTrol:SIGNal:STReamline:TRIGger:OUTPut:ROUTe", "REAR2", "REAR1", "NONE");
            _outputIsRouted = () => output && route == "REAR2";
        }
    }

    private void Initiate(AnalyserChannel channel)
    {
        ScpiException.ThrowIf(_triggerSource != "MAN", ScpiError.InitIgnored);
        StartSweep(channel, atOnce: true);
    }

    private void SetSweepMode(ScpiCall call, AnalyserChannel channel)
    {
        var mode = call.Expect(1).Choice(0, "HOLD", "CONTinuous", "SINGle");
        _sweepMode[channel] = mode == "CONT" ? mode : "HOLD";
        Abort();
        if (mode == "SING")
        {
            StartSweep(channel, atOnce: _triggerSource == "IMM");
        }
    }
}
