using Hil.SimulatedDevices.Physics;
using Hil.SimulatedDevices.Scpi;
using Hil.SimulatedDevices.Triggers;
using static System.FormattableString;

namespace Hil.SimulatedDevices.Receivers;

/// <summary>
/// An R&amp;S ZNB, ZNA or ZVA. Its "CW" is a time sweep that triggers only as a whole, and at a fixed frequency it has
/// no start frequency to give. A ZVA has one sweep mode for all channels, and starts them all until told otherwise.
/// </summary>
internal sealed class RohdeSchwarzZnbTwin : NetworkAnalyserTwin
{
    private readonly string _model;
    private readonly ChannelSetting<string> _type;
    private readonly ChannelSetting<string> _source;
    private readonly ChannelSetting<string> _link;
    private readonly ChannelSetting<string> _driving;
    private readonly ChannelSetting<string> _pulseInterval;
    private readonly ChannelSetting<string> _pulsePosition;
    private readonly ChannelSetting<double> _start;
    private readonly ChannelSetting<double> _stop;
    private readonly ChannelSetting<bool> _pulses;
    private readonly ChannelSetting<double>[] _portOffsets;
    private readonly Func<AnalyserChannel, bool> _isContinuous;
    private readonly Setting<string>? _scope;

    public RohdeSchwarzZnbTwin(IRadioPort port, TriggerCable? cable, string model, string options = "0")
        : base(port, cable, presetDbm: -10)
    {
        _model = model;
        var isZna = model.StartsWith("ZNA", StringComparison.Ordinal);
        var isZva = model.StartsWith("ZVA", StringComparison.Ordinal);
        Query("*OPT?", () => options);
        _type = ChannelChoice("[SENSe%:]SWEep:TYPE", "LINear", "POINt", "CW");
        _start = ChannelFrequency("[SENSe%:]FREQuency:STARt");
        _stop = ChannelFrequency("[SENSe%:]FREQuency:STOP");
        QueryChannel("[SENSe%:]FREQuency:STARt?", channel =>
            _type[channel] == "LIN" ? FormatReal(_start[channel]) : throw new ScpiException(ScpiError.SettingsConflict)
        );
        _portOffsets = [.. Enumerable.Range(1, PortCount).Select(AddPortOffset)];
        if (isZva)
        {
            var continuous = FlagSetting("INITiate%:CONTinuous", true);
            _isContinuous = _ => continuous;
            _scope = ChoiceSetting("INITiate%[:IMMediate]:SCOPe", "ALL", "SINGle");
        }
        else
        {
            var continuous = ChannelFlag("INITiate%:CONTinuous", true);
            _isContinuous = channel => continuous[channel];
        }

        _driving = ChannelChoice("[SENSe%:]COUPle", "ALL", "AUTO", "NONE");
        _source = ChannelChoice("TRIGger%[:SEQuence]:SOURce", "IMMediate", "EXTernal", "MANual");
        _link = ChannelSetting(
            "TRIGger%[:SEQuence]:LINK",
            "SWE",
            call => ScpiKeyword.Choose(call.Expect(1).Quoted(0), "SWEep", "POINt"),
            value => $"'{value}'"
        );
        _pulses = ChannelFlag("TRIGger:CHANnel%:AUXiliary#[:ENABle]", isZna);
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

        if (isZva || (isZna && !options.Contains("ZNA-B91", StringComparison.Ordinal)))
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

    protected override bool RunsFreely(AnalyserChannel channel) => _isContinuous(channel) && _source[channel] == "IMM";

    protected override bool TakesEdges(AnalyserChannel channel) => _source[channel] == "EXT";

    protected override bool TriggersEachPoint(AnalyserChannel channel) =>
        _link[channel] == "POIN" && _type[channel] != "CW";

    protected override bool AnswersEachPoint(AnalyserChannel channel) =>
        _pulses[channel] && _pulseInterval[channel] == "POIN" && _pulsePosition[channel] == "AFT";

    protected override bool MeasuresBothWaysAtEachPoint(AnalyserChannel channel) => _driving[channel] == "ALL";

    protected override double FrequencyOf(AnalyserChannel channel, int point) =>
        _type[channel] == "LIN" ? Between(_start[channel], _stop[channel], channel, point) : Fixed[channel];

    protected override double DbmOf(AnalyserChannel channel) =>
        base.DbmOf(channel) + _portOffsets.Max(offset => offset[channel]);

    private ChannelSetting<double> AddPortOffset(int port) =>
        ChannelSetting(
            Invariant($"SOURce%:POWer{port}|POW{port}[:LEVel][:IMMediate]:OFFSet"),
            0.0,
            call =>
            {
                call.Expect(2).Choice(1, "CPADd");
                return call.Number(0, -300, 300);
            },
            value => $"{FormatReal(value)},CPAD"
        );

    private void AddChannelCommands()
    {
        Handle("MMEMory:STORe:STATe", call => StoreState(call.Expect(2).Quoted(1)));
        Handle("MMEMory:LOAD:STATe", call => RecallState(call.Expect(2).Quoted(1)));
        Query("CONFigure:CHANnel%:CATalog?", () =>
            $"'{string.Join(',', Channels.Select(channel => Invariant($"{channel.Number},Ch{channel.Number}")))}'"
        );
        Handle("CONFigure:CHANnel%[:STATe]", call => SwitchChannel(call.Suffix(1), call.Expect(1).Flag(0)));
        Handle("INSTrument:NSELect", call => ActiveChannel = Channel((int)call.Expect(1).Integer(0, 1, 1000)).Number);
        Query("INSTrument:NSELect?", () => FormatInteger(ActiveChannel));
    }

    private void AddTraceCommands()
    {
        var write = AddFormats("FORMat[:DATA]", bareReal: 32, swapped: true);
        HandleChannel("CALCulate%:PARameter:SDEFine", (call, channel) =>
            channel.Selected = AddTrace(channel, call.Expect(2).Quoted(0), call.Quoted(1))
        );
        HandleChannel("CALCulate%:PARameter:SELect", (call, channel) =>
            channel.Selected = TraceNamed(channel, call.Expect(1).Quoted(0))
        );
        QueryChannel("CALCulate%:PARameter:CATalog?", channel => $"'{TraceCatalogue(channel)}'");
        QueryChannel("[SENSe%:]CORRection:SSTate?", channel => $"'{CorrectionLabel(channel)}'");
        HandleChannel("CALCulate%:DATA?", (call, channel) =>
        {
            call.Expect(1).Choice(0, "SDATa");
            write(call, Data(channel, channel.Selected));
        });
        HandleChannel("CALCulate%:DATA:STIMulus?", (call, channel) => write(call.Expect(0), Axis(channel)));
    }

    private string CorrectionLabel(AnalyserChannel channel)
    {
        if (!IsCorrected(channel))
        {
            return channel.Calibrated is null ? "" : "Cal Off";
        }

        return IsInterpolated(channel) ? "Cal int" : "Cal";
    }

    // A new channel begins as the active one, and becomes the active one.
    private void SwitchChannel(int number, bool on)
    {
        if (on)
        {
            ActiveChannel = HasChannel(number) ? number : AddChannel(Channel(ActiveChannel).CopyTo(number)).Number;
        }
        else if (Channels.Count() > 1)
        {
            DeleteChannel(number);
        }
        else
        {
            throw new ScpiException(ScpiError.SettingsConflict);
        }
    }

    private void Initiate(ScpiCall call, AnalyserChannel channel)
    {
        call.Expect(0);
        if (_isContinuous(channel) || IsBusy)
        {
            throw new ScpiException(ScpiError.InitIgnored);
        }

        foreach (var other in _scope?.Value == "ALL" ? Channels : [])
        {
            SweepUnread(other);
        }

        Start(channel, _source[channel] == "IMM");
    }
}
