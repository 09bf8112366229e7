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
    private readonly Setting<string> _source;
    private readonly Setting<int> _shown;

    public CopperMountainTwin(IRadioPort port)
        : base(port, null, presetDbm: 0)
    {
        _centre = ChannelFrequency("SENSe%:FREQuency:CENTer");
        _span = ChannelNumber("SENSe%:FREQuency:SPAN", 1e9, 0, 1e11);
        _source = ChoiceSetting("TRIGger[:SEQuence]:SOURce", "INTernal", "BUS", "EXTernal");
        _continuous = ChannelFlag("INITiate%:CONTinuous", true);
        _shown = IntegerSetting("DISPlay:SPLit", 1, 1, 2);
        var format = ChannelChoice("CALCulate%:TRACe#:FORMat", "MLOGarithmic", "POLar");
        var parameter = ChannelChoice("CALCulate%:PARameter#:DEFine", "S11", "S21", "S12", "S22");
        ChannelInteger("CALCulate%:PARameter:COUNt", 1, 1, 16);
        ChannelChoice("SENSe%:SWEep:TYPE", "LINear", "LOGarithmic");
        ChannelFlag("SOURce%:POWer:PORT:COUPle", true);
        ChannelFlag("SOURce%:POWer:SLOPe:STATe", false);
        ChoiceSetting("FORMat:DATA", "ASCii");
        Handle("MMEMory:STORe[:STATe]", call => StoreState(call.Expect(1).Quoted(0)));
        Handle("MMEMory:LOAD[:STATe]", call => RecallState(call.Expect(1).Quoted(0)));
        HandleChannel("INITiate%[:IMMediate]", (_, channel) => Start(channel, atOnce: _source == "INT"));
        Handle("TRIGger[:SEQuence]:WAIT", call => call.Expect(1).Choice(0, "WTRG", "HOLD", "ENDM"));
        Command("TRIGger[:SEQuence]:SINGle", TriggerAll);
        Query("TRIGger[:SEQuence]:STATus?", () => IsWaitingForTrigger ? "WTRG"
            : IsBusy ? "MEAS"
            : "HOLD");
        QueryChannel("SENSe%:FREQuency:DATA?", channel => Text(Axis(channel)));

        double[] Pairs(AnalyserChannel channel) => [.. Data(channel, new AnalyserTrace(1, "", parameter[channel]))];
        QueryChannel("CALCulate%:TRACe#:DATA:SDATa?", channel => Text(Pairs(channel)));
        QueryChannel("CALCulate%:TRACe#:DATA:FDATa?", channel =>
            Text(format[channel] == "POL" ? Pairs(channel) : Pairs(channel).Chunk(2).SelectMany(InDecibels))
        );
        PresetChannels();
    }

    protected override bool DropsCorrection => false;

    protected override string PresetTraceName => "Tr1";

    private protected override string Identity => $"CMT, M5180, {SerialNumber}, 25.3.1/2";

    protected override bool RunsFreely(AnalyserChannel channel) => IsContinuous(channel) && _source == "INT";

    protected override bool TakesEdges(AnalyserChannel channel) => false;

    protected override bool TriggersEachPoint(AnalyserChannel channel) => false;

    protected override bool AnswersEachPoint(AnalyserChannel channel) => false;

    protected override bool MeasuresBothWaysAtEachPoint(AnalyserChannel channel) => false;

    protected override double FrequencyOf(AnalyserChannel channel, int point) =>
        Between(_centre[channel] - (_span[channel] / 2), _centre[channel] + (_span[channel] / 2), channel, point);

    protected override void PresetChannels()
    {
        base.PresetChannels();
        for (var number = 2; number <= ChannelsInAll; number++)
        {
            AddChannel(new AnalyserChannel(number));
        }
    }

    private static double[] InDecibels(double[] pair) =>
        [20 * Math.Log10(Math.Max(1e-15, double.Hypot(pair[0], pair[1]))), 0];

    private string Text(IEnumerable<double> values) => string.Join(',', values.Select(FormatReal));

    private bool IsContinuous(AnalyserChannel channel) => channel.Number <= _shown && _continuous[channel];

    private void TriggerAll()
    {
        foreach (var channel in Channels.Where(IsContinuous))
        {
            SweepUnread(channel);
        }

        TriggerNow();
    }
}
