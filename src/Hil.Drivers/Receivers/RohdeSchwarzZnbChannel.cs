using System.Text.RegularExpressions;
using Hil.Core.Input;
using Hil.Drivers.Connections;
using Hil.Drivers.Scpi;
using static System.FormattableString;

namespace Hil.Drivers.Receivers;

/// <summary>Our channel on a ZNB, a ZNA or a ZVA. Its trace is in no diagram, so the screen keeps its layout.</summary>
internal sealed partial class RohdeSchwarzZnbChannel(DeviceOptions options, SavedSettings saved, string model)
    : TemporaryChannel(options, saved)
{
    private const int FewestPorts = 2;

    public override string DataQuery => Invariant($"CALC{Number}:DATA? SDAT");

    public override string CorrectionQuery => CorrectionQueryOf(Number);

    protected override string PresetCommand => "*RST";

    protected override string ActiveChannelQuery => "INST:NSEL?";

    private bool IsZva => model.StartsWith("ZVA", StringComparison.OrdinalIgnoreCase);

    private int Ports =>
        PortsInModel().Match(model) is { Success: true } match ? ScpiText.Integer(match.Value) : FewestPorts;

    protected override string RecallCommand(string quotedFile) => $"MMEM:LOAD:STAT 1,{quotedFile}";

    protected override string DeleteCommand(int channel) => Invariant($"CONF:CHAN{channel}:STAT OFF");

    // The reply is the label beside the trace, whose spelling differs from model to model.
    protected override (ErrorCorrection State, string? Remark) ReadCorrection(string reply) =>
        reply.Trim('\'', '"', ' ', '!').ToUpperInvariant() switch
        {
            "" or "CAL OFF" => (ErrorCorrection.Off, null),
            "CAL" => (ErrorCorrection.On, null),
            "CAL INT" or "CAI" => (ErrorCorrection.Interpolated, null),
            _ => (ErrorCorrection.On, $"it shows {UserText.Quote(reply.Trim('\''))}"),
        };

    // The catalogue has a number and a name for each.
    protected override async Task<int[]> ListChannelsAsync(Wire wire, CancellationToken cancellationToken)
    {
        var items = ScpiText.Items(await wire.QueryAsync("CONF:CHAN:CAT?", cancellationToken).ConfigureAwait(false));
        return [.. items.Chunk(2).Select(channel => ScpiText.Integer(channel[0]))];
    }

    protected override async Task<bool> HasOurTraceAsync(Wire wire, int channel, CancellationToken cancellationToken)
    {
        var catalogue = await wire.QueryAsync(Invariant($"CALC{channel}:PAR:CAT?"), cancellationToken)
            .ConfigureAwait(false);
        return ScpiText.Items(catalogue).Contains(TraceName, StringComparer.OrdinalIgnoreCase);
    }

    protected override async Task<bool> IsCorrectedAsync(Wire wire, int channel, CancellationToken cancellationToken)
    {
        var reply = await wire.QueryAsync(CorrectionQueryOf(channel), cancellationToken).ConfigureAwait(false);
        return ReadCorrection(reply).State != ErrorCorrection.Off;
    }

    protected override Task<string?> ReadSelectionAsync(Wire wire, int active, CancellationToken cancellationToken) =>
        Task.FromResult<string?>(Invariant($"INST:NSEL {active}"));

    protected override async Task HoldAsync(Wire wire, int[] channels, CancellationToken cancellationToken)
    {
        if (IsZva)
        {
            // It has one mode for all channels, and one start would sweep them all.
            await Saved.SaveAsync(wire, ["INIT:SCOP", "INIT:CONT"], cancellationToken).ConfigureAwait(false);
            await wire.SendAsync("INIT:CONT OFF;:INIT:SCOP SING", cancellationToken).ConfigureAwait(false);
            return;
        }

        foreach (var header in channels.Select(channel => Invariant($"INIT{channel}:CONT")))
        {
            await Saved.SaveAsync(wire, [header], cancellationToken).ConfigureAwait(false);
            await wire.SendAsync(header + " OFF", cancellationToken).ConfigureAwait(false);
        }
    }

    protected override async Task CopyAsync(Wire wire, CancellationToken cancellationToken)
    {
        // A new channel begins as a copy of the active one.
        await wire.SendAndWaitAsync(
                Invariant($"INST:NSEL {Original ?? 1};:CONF:CHAN{Number}:STAT ON;")
                    + Invariant($":CALC{Number}:PAR:SDEF '{TraceName}','{Analyser.Parameter}'"),
                cancellationToken
            )
            .ConfigureAwait(false);
        // Coupled, it drives every port that its correction needs before it goes on to the next point.
        await wire.SendAsync(
                Invariant($"CALC{Number}:PAR:SEL '{TraceName}';:INIT{Number}:CONT OFF;:SENS{Number}:AVER:STAT OFF;")
                    + Invariant($":SENS{Number}:SWE:TIME:AUTO ON;:SENS{Number}:SWE:COUN 1;:SENS{Number}:COUP ALL"),
                cancellationToken
            )
            .ConfigureAwait(false);
        await wire.SendIfKnownAsync(Invariant($"SENS{Number}:FREQ:CONV FUND"), cancellationToken).ConfigureAwait(false);
        for (var port = 1; port <= Ports; port++)
        {
            await wire.SendAsync(Invariant($"SOUR{Number}:POW{port}:LEV:IMM:OFFS 0,CPAD"), cancellationToken)
                .ConfigureAwait(false);
        }
    }

    private static string CorrectionQueryOf(int channel) => Invariant($"SENS{channel}:CORR:SST?");

    [GeneratedRegex("[0-9]{1,2}(?=Port)")]
    private static partial Regex PortsInModel();
}
