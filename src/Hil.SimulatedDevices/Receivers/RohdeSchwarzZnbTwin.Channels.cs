using Hil.SimulatedDevices.Scpi;
using static System.FormattableString;

namespace Hil.SimulatedDevices.Receivers;

// The commands that make, list, select and read channels and traces.
internal sealed partial class RohdeSchwarzZnbTwin
{
    private const int MaxChannel = 1000;

    private void AddChannelCommands()
    {
        Handle("MMEMory:STORe:STATe", call => StoreState(call.Expect(2).Quoted(1)));
        Handle("MMEMory:LOAD:STATe", call => RecallState(call.Expect(2).Quoted(1)));
        Query("CONFigure:CHANnel%:CATalog?", () =>
        {
            var entries = Channels.Select(channel => Invariant($"{channel.Number},Ch{channel.Number}"));
            return $"'{string.Join(',', entries)}'";
        });
        Handle("CONFigure:CHANnel%[:STATe]", SetChannelState);
        Handle("INSTrument:NSELect", call =>
        {
            var number = (int)call.Expect(1).Integer(0, 1, MaxChannel);
            ActiveChannel = Channel(number).Number;
        });
        Query("INSTrument:NSELect?", () => FormatInteger(ActiveChannel));
    }

    private void AddTraceCommands()
    {
        var write = AddFormatCommands("FORMat[:DATA]", defaultRealBits: 32, swapped: true);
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
            write(call, TraceData(channel, channel.Selected));
        });
        HandleChannel("CALCulate%:DATA:STIMulus?", (call, channel) => write(call.Expect(0), Frequencies(channel)));
    }

    private string CorrectionLabel(AnalyserChannel channel)
    {
        if (!IsCorrected(channel))
        {
            return channel.CalibratedFrequencies is null ? "" : "Cal Off";
        }

        return IsInterpolated(channel) ? "Cal int" : "Cal";
    }

    private void SetChannelState(ScpiCall call)
    {
        var number = call.Suffix(1);
        var isOn = call.Expect(1).Flag(0);
        if (!isOn)
        {
            ScpiException.ThrowIf(Channels.Count() <= 1, ScpiError.SettingsConflict);
            DeleteChannel(number);
            return;
        }

        // A new channel begins as a copy of the active one, and becomes the active one.
        if (!HasChannel(number))
        {
            AddChannel(Channel(ActiveChannel).CopyTo(number));
        }

        ActiveChannel = number;
    }
}
