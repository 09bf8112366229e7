using System.CommandLine;
using Hil.Bench.Export;
using Hil.Core.Channels;
using Hil.Core.Pilots;
using Hil.Host.CommandLine;
using static System.FormattableString;

namespace Hil.Host.Benches;

/// <summary><c>hil pilots</c>: what real transmitters have to send.</summary>
internal sealed class PilotsCommand : Command
{
    private readonly Option<string> _out = new("--out")
    {
        Description = "The folder to write to.",
        HelpName = "DIR",
        DefaultValueFactory = _ => "pilots",
    };

    public PilotsCommand()
        : base("pilots", "Write each stream's frame as SigMF, for a vector generator or an SDR.")
    {
        Add(BenchArguments.Bench);
        Add(_out);
        SetAction(Run);
    }

    private void Run(ParseResult arguments)
    {
        var bench = BenchArguments.LoadBench(arguments);
        var folder = arguments.GetRequiredValue(_out);
        bench.RequirePilotsFit();
        var streams = new StreamLayout(bench.Scenario.Uavs).StreamCount;
        var frame = new PilotFrame(streams);
        SigmfExport.Write(frame, bench.Receiver.Frequency, bench.Receiver.SampleRate, folder);
        new Terminal(arguments).Write(
            new
            {
                Folder = folder,
                Streams = streams,
                Samples = frame.Length,
            },
            Invariant($"Wrote {streams} streams of {frame.Length} samples to {folder}.")
        );
    }
}
