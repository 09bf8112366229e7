using Hil.SimulatedDevices.Scpi;

namespace Hil.SimulatedDevices.Receivers;

// The commands that make, list, select and read channels and traces. Keysight calls a trace a measurement.
internal sealed partial class KeysightPnaTwin
{
    private const int MaxChannel = 500;
    private const int MaxTrace = 2000;

    private static int ReadChannelNumber(ScpiCall call) => (int)call.Expect(1).Integer(0, 1, MaxChannel);

    private static string InQuotes(IEnumerable<int> numbers) => $"\"{string.Join(',', numbers)}\"";

    private static AnalyserTrace TraceNumbered(IEnumerable<AnalyserTrace> traces, long number) =>
        traces.FirstOrDefault(trace => trace.Number == number) ?? throw new ScpiException(ScpiError.SettingsConflict);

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
        {
            var name = ActiveChannel == 0 ? "" : Channel(ActiveChannel).Selected?.Name;
            return $"\"{name}\"";
        });
        Handle("SYSTem:CHANnels:DELete", call => DeleteChannel(ReadChannelNumber(call)));
        HandleChannel("SYSTem:MACRo:COPY:CHANnel%[:TO]", (call, channel) =>
            AddChannel(channel.CopyTo(ReadChannelNumber(call)))
        );
    }

    private void AddTraceCommands(NumberWriter write)
    {
        Handle("CALCulate%:PARameter[:DEFine]:EXTended", DefineTrace);
        HandleChannel("CALCulate%:PARameter:MNUMber[:SELect]", (call, channel) =>
        {
            var number = call.Expect(1).Integer(0, 1, MaxTrace);
            SelectTrace(channel, TraceNumbered(channel.Traces, number));
        });
        Handle("SYSTem:MEASurement:CATalog?", call =>
        {
            var channel = Channel(ReadChannelNumber(call));
            call.Reply(InQuotes(channel.Traces.Select(trace => trace.Number)));
        });
        Handle("SYSTem:MEASurement%:NAME?", call =>
        {
            var trace = TraceNumbered(Channels.SelectMany(channel => channel.Traces), call.Suffix(1));
            call.Reply($"\"{trace.Name}\"");
        });
        HandleChannel("CALCulate%:MEASure%:DATA:SDATa?", (call, channel) =>
        {
            call.Expect(0);
            var trace = TraceNumbered(channel.Traces, call.Suffix(1));
            write(call, TraceData(channel, trace));
        });
        HandleChannel("CALCulate%:MEASure%:X[:VALues]?", (call, channel) =>
            write(call.Expect(0), Frequencies(channel))
        );
        QueryChannel("CALCulate%:MEASure%:CORRection[:STATe]:INDicator?", CorrectionIndicator);
    }

    /// <summary>The older way, in which a trace is selected by its case-sensitive name and then read.</summary>
    private void AddSelectedTraceCommands(NumberWriter write)
    {
        HandleChannel("CALCulate%:PARameter:SELect", (call, channel) =>
            SelectTrace(channel, TraceNamed(channel, call.Expect(1).Quoted(0)))
        );
        QueryChannel("CALCulate%:PARameter:CATalog:EXTended?", channel =>
            channel.Traces.Count == 0 ? "\"NO CATALOG\"" : $"\"{TraceCatalogue(channel)}\""
        );
        QueryChannel("CALCulate%:CORRection[:STATe]:INDicator?", CorrectionIndicator);
        HandleChannel("CALCulate%:DATA?", (call, channel) =>
        {
            call.Expect(1).Choice(0, "SDATA");
            write(call, TraceData(channel, channel.Selected));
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

    private void DefineTrace(ScpiCall call)
    {
        var name = call.Expect(2).Quoted(0);
        var parameter = ParseParameter(call.Text(1).Trim('\'', '"'));
        var number = call.Suffix(0);
        var channel = HasChannel(number) ? Channel(number) : AddChannel(new AnalyserChannel(number));
        AddTrace(channel, name, parameter);
    }

    private void SelectTrace(AnalyserChannel channel, AnalyserTrace trace)
    {
        channel.Selected = trace;
        ActiveChannel = channel.Number;
    }
}
