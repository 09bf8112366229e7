using Hil.SimulatedDevices.Physics;
using Hil.SimulatedDevices.Scpi;

namespace Hil.SimulatedDevices.Receivers;

/// <summary>
/// Copper Mountain's S2VNA on a socket: text only, and formatted data that is complex only in the polar format. It
/// always has 16 channels, of which those on the screen sweep, and it extrapolates a correction without a word.
/// </summary>
internal sealed class CopperMountainTwin : NetworkAnalyserTwin
{
    private const int ChannelsInAll = 16;

    private readonly ChannelSetting<double> _centre;
    private readonly ChannelSetting<double> _span;
    private readonly ChannelSetting<bool> _continuous;
    private readonly ChannelSetting<string> _format;
    private readonly ChannelSetting<string> _parameter;
    private readonly Setting<string> _triggerSource;
    private readonly Setting<int> _displayedChannels;

    public CopperMountainTwin(IRadioPort port)
        : base(port, null, presetDbm: 0)
    {
        _centre = ChannelFrequency("SENSe%:FREQuency:CENTer");
        _span = ChannelNumber("SENSe%:FREQuency:SPAN", 1e9, 0, 1e11);
        _triggerSource = ChoiceSetting("TRIGger[:SEQuence]:SOURce", "INTernal", "BUS", "EXTernal");
        _continuous = ChannelFlag("INITiate%:CONTinuous", true);
        _displayedChannels = IntegerSetting("DISPlay:SPLit", 1, 1, 2);
        _format = ChannelChoice("CALCulate%:TRACe#:FORMat", "MLOGarithmic", "POLar");
        _parameter = ChannelChoice("CALCulate%:PARameter#:DEFine", "S11", "S21", "S12", "S22");
        ChannelInteger("CALCulate%:PARameter:COUNt", 1, 1, 16);
        ChannelChoice("SENSe%:SWEep:TYPE", "LINear", "LOGarithmic");
        ChannelFlag("SOURce%:POWer:PORT:COUPle", true);
        ChannelFlag("SOURce%:POWer:SLOPe:STATe", false);
        ChoiceSetting("FORMat:DATA", "ASCii");
        Handle("MMEMory:STORe[:STATe]", call => StoreState(call.Expect(1).Quoted(0)));
        Handle("MMEMory:LOAD[:STATe]", call => RecallState(call.Expect(1).Quoted(0)));
        HandleChannel("INITiate%[:IMMediate]", (_, channel) => StartSweep(channel, atOnce: _triggerSource == "INT"));
        Handle("TRIGger[:SEQuence]:WAIT", call => call.Expect(1).Choice(0, "WTRG", "HOLD", "ENDM"));
        Command("TRIGger[:SEQuence]:SINGle", TriggerAll);
        Query("TRIGger[:SEQuence]:STATus?", TriggerStatus);
        QueryChannel("SENSe%:FREQuency:DATA?", channel => FormatList(Frequencies(channel)));
        QueryChannel("CALCulate%:TRACe#:DATA:SDATa?", channel => FormatList(ComplexData(channel)));
        QueryChannel("CALCulate%:TRACe#:DATA:FDATa?", channel => FormatList(FormattedData(channel)));
        PresetChannels();
    }

    protected override bool DropsCorrection => false;

    protected override string PresetTraceName => "Tr1";

    private protected override string Identity => $"CMT, M5180, {SerialNumber}, 25.3.1/2";

    protected override bool IsFreeRunning(AnalyserChannel channel) =>
        IsContinuous(channel) && _triggerSource == "INT";

    protected override bool AcceptsExternalTrigger(AnalyserChannel channel) => false;

    protected override bool TriggersEachPoint(AnalyserChannel channel) => false;

    protected override bool PulsesAfterEachPoint(AnalyserChannel channel) => false;

    protected override bool MeasuresBothWaysAtEachPoint(AnalyserChannel channel) => false;

    protected override double FrequencyOf(AnalyserChannel channel, int point)
    {
        var halfSpan = _span[channel] / 2;
        return LinearFrequency(_centre[channel] - halfSpan, _centre[channel] + halfSpan, channel, point);
    }

    protected override void PresetChannels()
    {
        base.PresetChannels();
        for (var number = 2; number <= ChannelsInAll; number++)
        {
            AddChannel(new AnalyserChannel(number));
        }
    }

    /// <summary>A point in the log magnitude format: its level in dB, and a zero.</summary>
    private static double[] LogMagnitude(double[] realAndImaginary)
    {
        var magnitude = double.Hypot(realAndImaginary[0], realAndImaginary[1]);
        return [20 * Math.Log10(Math.Max(SmallestMagnitude, magnitude)), 0];
    }

    private string FormatList(IEnumerable<double> values) => string.Join(',', values.Select(FormatReal));

    private double[] ComplexData(AnalyserChannel channel) =>
        [.. TraceData(channel, new AnalyserTrace(1, "", _parameter[channel]))];

    private IEnumerable<double> FormattedData(AnalyserChannel channel)
    {
        var data = ComplexData(channel);
        return _format[channel] == "POL" ? data : data.Chunk(2).SelectMany(LogMagnitude);
    }

    private string TriggerStatus()
    {
        if (IsWaitingForTrigger)
        {
            return "WTRG";
        }

        return IsBusy ? "MEAS" : "HOLD";
    }

    private bool IsContinuous(AnalyserChannel channel) => channel.Number <= _displayedChannels && _continuous[channel];

    private void TriggerAll()
    {
        foreach (var channel in Channels.Where(IsContinuous))
        {
            SweepUnread(channel);
        }

        TriggerNow();
    }
}
