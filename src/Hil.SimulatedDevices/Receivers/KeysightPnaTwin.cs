using System.Text.RegularExpressions;
using Hil.SimulatedDevices.Physics;
using Hil.SimulatedDevices.Scpi;
using Hil.SimulatedDevices.Triggers;

namespace Hil.SimulatedDevices.Receivers;

/// <summary>
/// A Keysight PNA, or an ENA, Streamline or PXI model, which lack the older way to select and read a trace. Data is
/// big-endian and the trigger level-sensitive until changed. The trigger's source is common to all channels.
/// </summary>
internal sealed class KeysightPnaTwin : NetworkAnalyserTwin
{
    private readonly string _model;
    private readonly Setting<string> _source;
    private readonly Setting<string> _sensitivity;
    private readonly Setting<string> _scope;
    private readonly ChannelSetting<string> _type;
    private readonly ChannelSetting<string> _mode;
    private readonly ChannelSetting<string> _unit;
    private readonly ChannelSetting<string> _pulseInterval;
    private readonly ChannelSetting<string> _pulsePosition;
    private readonly ChannelSetting<double> _start;
    private readonly ChannelSetting<double> _stop;
    private readonly ChannelSetting<double> _secondPortDbm;
    private readonly ChannelSetting<bool> _portsAreCoupled;
    private readonly ChannelSetting<bool> _pulses;
    private readonly ChannelSetting<bool> _pointSweep;
    private Func<bool> _inputIsRouted = () => true;
    private Func<bool> _outputIsRouted = () => true;

    public KeysightPnaTwin(IRadioPort port, TriggerCable? cable, string model)
        : base(port, cable, presetDbm: -5)
    {
        _model = model;
        _type = ChannelChoice("[SENSe%:]SWEep:TYPE", "LINear", "CW");
        _start = ChannelFrequency("[SENSe%:]FREQuency:STARt");
        _stop = ChannelFrequency("[SENSe%:]FREQuency:STOP");
        _portsAreCoupled = ChannelFlag("SOURce%:POWer:COUPle", true);
        _secondPortDbm = ChannelNumber("SOURce%:POWer2", -5, -90, 30);
        _source = ChoiceSetting("TRIGger[:SEQuence]:SOURce", "IMMediate", "EXTernal", "MANual");
        _sensitivity = ChoiceSetting("TRIGger[:SEQuence]:TYPE", "LEVel", "EDGE");
        _scope = ChoiceSetting("TRIGger[:SEQuence]:SCOPe", "ALL", "CURRent");
        _unit = ChannelChoice("[SENSe%:]SWEep:TRIGger:MODE", "CHANnel", "SWEep", "POINt");
        _pulses = ChannelFlag("TRIGger:CHANnel%:AUXiliary#[:ENABle]", false);
        _pulseInterval = ChannelChoice("TRIGger:CHANnel%:AUXiliary#:OUTPut:INTerval", "SWEep", "POINt");
        _pulsePosition = ChannelChoice("TRIGger:CHANnel%:AUXiliary#:OUTPut:POSition", "AFTer", "BEFore");
        _pointSweep = ChannelFlag("[SENSe%:]SWEep:GENeration:POINtsweep", false);
        _mode = ChannelChoice("[SENSe%:]SWEep:MODE", "CONTinuous", "HOLD");
        ChoiceSetting("TRIGger[:SEQuence]:SLOPe", "POSitive", "NEGative");
        FlagSetting("SYSTem:CHANnels:COUPle[:STATe]", false);
        ChannelNumber("[SENSe%:]SWEep:TRIGger:DELay", 0, 0, 3);
        ChannelFlag("[SENSe%:]SWEep:TIME:AUTO", true);
        ChannelFlag("[SENSe%:]CORRection:INTerpolate[:STATe]", true);
        ChannelFlag("SOURce%:POWer:SLOPe:STATe", false);
        HandleChannel("[SENSe%:]SWEep:MODE", SetMode);
        HandleChannel("INITiate%[:IMMediate]", (_, channel) =>
            Start(channel, _source == "MAN" ? true : throw new ScpiException(ScpiError.InitIgnored))
        );
        AddTriggerConnectors();
        AddChannelCommands();
        AddTraceCommands();
        PresetChannels();
    }

    protected override string PresetTraceName => "CH1_S11_1";

    private protected override string Identity => $"Keysight Technologies,{_model},{SerialNumber},A.10.65.01";

    private protected override bool SignsNumbers => true;

    protected override bool RunsFreely(AnalyserChannel channel) => _mode[channel] == "CONT" && _source == "IMM";

    // A short pulse does not hold a level-sensitive input.
    protected override bool TakesEdges(AnalyserChannel channel) =>
        _source == "EXT" && _sensitivity == "EDGE" && _inputIsRouted();

    protected override bool TriggersEachPoint(AnalyserChannel channel) => _unit[channel] == "POIN" && _scope == "CURR";

    protected override bool AnswersEachPoint(AnalyserChannel channel) =>
        _pulses[channel] && _pulseInterval[channel] == "POIN" && _pulsePosition[channel] == "AFT" && _outputIsRouted();

    protected override bool MeasuresBothWaysAtEachPoint(AnalyserChannel channel) => _pointSweep[channel];

    protected override double FrequencyOf(AnalyserChannel channel, int point) =>
        _type[channel] == "CW" ? Fixed[channel] : Between(_start[channel], _stop[channel], channel, point);

    protected override double DbmOf(AnalyserChannel channel) =>
        _portsAreCoupled[channel] ? base.DbmOf(channel) : Math.Max(base.DbmOf(channel), _secondPortDbm[channel]);

    private static string InQuotes(IEnumerable<int> numbers) => $"\"{string.Join(',', numbers)}\"";

    private static AnalyserTrace Numbered(IEnumerable<AnalyserTrace> traces, long number) =>
        traces.FirstOrDefault(trace => trace.Number == number) ?? throw new ScpiException(ScpiError.SettingsConflict);

    private void AddTriggerConnectors()
    {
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
        if (_model[0] is 'P' or 'M')
        {
            var input = ChoiceSetting("TRIGger[:SEQuence]:ROUTE:INPut", "CTRL_S", "REAR1", "REAR2");
            _inputIsRouted = () => input == "REAR1";
        }

        if (_model[0] == 'P' && !hasNoTriggerOutput)
        {
            var output = FlagSetting("CONTrol:SIGNal:STReamline:TRIGger:OUTPut[:STATe]", false);
            var route = ChoiceSetting("CONTrol:SIGNal:STReamline:TRIGger:OUTPut:ROUTe", "REAR2", "REAR1", "NONE");
            _outputIsRouted = () => output && route == "REAR2";
        }
    }

    private void AddChannelCommands()
    {
        Command("SYSTem:FPReset", () =>
        {
            Preset();
            DeleteChannel(1);
        });
        Handle("MMEMory:STORe[:FILE]", call => StoreState(call.Expect(1).Quoted(0)));
        Handle("MMEMory:LOAD[:FILE]", call => RecallState(call.Expect(1).Quoted(0)));
        Query("SYSTem:CHANnels:CATalog?", () => InQuotes(Channels.Select(channel => channel.Number)));
        Query("SYSTem:ACTive:CHANnel?", () => FormatInteger(ActiveChannel));
        Query("SYSTem:ACTive:MEASurement?", () =>
            $"\"{(ActiveChannel == 0 ? "" : Channel(ActiveChannel).Selected?.Name)}\""
        );
        Handle("SYSTem:CHANnels:DELete", call => DeleteChannel((int)call.Expect(1).Integer(0, 1, 500)));
        HandleChannel("SYSTem:MACRo:COPY:CHANnel%[:TO]", (call, channel) =>
            AddChannel(channel.CopyTo((int)call.Expect(1).Integer(0, 1, 500)))
        );
    }

    private void AddTraceCommands()
    {
        var write = AddFormats("FORMat[:DATA]", bareReal: 32, swapped: false);
        Handle("CALCulate%:PARameter[:DEFine]:EXTended", Define);
        HandleChannel("CALCulate%:PARameter:MNUMber[:SELect]", (call, channel) =>
            Select(channel, Numbered(channel.Traces, call.Expect(1).Integer(0, 1, 2000)))
        );
        Handle("SYSTem:MEASurement:CATalog?", call =>
            call.Reply(InQuotes(Channel((int)call.Expect(1).Integer(0, 1, 500)).Traces.Select(trace => trace.Number)))
        );
        Handle("SYSTem:MEASurement%:NAME?", call =>
            call.Reply($"\"{Numbered(Channels.SelectMany(channel => channel.Traces), call.Suffix(1)).Name}\"")
        );
        HandleChannel("CALCulate%:MEASure%:DATA:SDATa?", (call, channel) =>
            write(call.Expect(0), Data(channel, Numbered(channel.Traces, call.Suffix(1))))
        );
        HandleChannel("CALCulate%:MEASure%:X[:VALues]?", (call, channel) => write(call.Expect(0), Axis(channel)));
        QueryChannel("CALCulate%:MEASure%:CORRection[:STATe]:INDicator?", CorrectionIndicator);
        if (!_model.StartsWith("N52", StringComparison.Ordinal))
        {
            RemoveCommands("[SENSe%:]SWEep:GENeration:POINtsweep");
            return;
        }

        // Names are case-sensitive.
        HandleChannel("CALCulate%:PARameter:SELect", (call, channel) =>
            Select(channel, TraceNamed(channel, call.Expect(1).Quoted(0)))
        );
        QueryChannel("CALCulate%:PARameter:CATalog:EXTended?", channel =>
            channel.Traces.Count == 0 ? "\"NO CATALOG\"" : $"\"{TraceCatalogue(channel)}\""
        );
        QueryChannel("CALCulate%:CORRection[:STATe]:INDicator?", CorrectionIndicator);
        HandleChannel("CALCulate%:DATA?", (call, channel) =>
        {
            call.Expect(1).Choice(0, "SDATA");
            write(call, Data(channel, channel.Selected));
        });
    }

    private string CorrectionIndicator(AnalyserChannel channel)
    {
        if (!IsCorrected(channel))
        {
            return "NONE";
        }

        return IsInterpolated(channel) ? "INT" : "MAST";
    }

    private void Define(ScpiCall call)
    {
        var name = call.Expect(2).Quoted(0);
        var parameter = Parameter(call.Text(1).Trim('\'', '"'));
        var number = call.Suffix(0);
        AddTrace(HasChannel(number) ? Channel(number) : AddChannel(new AnalyserChannel(number)), name, parameter);
    }

    private void Select(AnalyserChannel channel, AnalyserTrace trace)
    {
        channel.Selected = trace;
        ActiveChannel = channel.Number;
    }

    private void SetMode(ScpiCall call, AnalyserChannel channel)
    {
        var mode = call.Expect(1).Choice(0, "HOLD", "CONTinuous", "SINGle");
        _mode[channel] = mode == "CONT" ? mode : "HOLD";
        Abort();
        if (mode == "SING")
        {
            Start(channel, atOnce: _source == "IMM");
        }
    }
}
