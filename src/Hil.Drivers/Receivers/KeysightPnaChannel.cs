using Hil.Drivers.Connections;
using Hil.Drivers.Scpi;
using static System.FormattableString;

namespace Hil.Drivers.Receivers;

/// <summary>
/// Our channel on a Keysight network analyser. Its trace is in no window, so the screen keeps its layout.
/// </summary>
/// <param name="selectsByName">
/// Every PNA selects a trace by its name, and old ones have no other way. The other models go by its number.
/// </param>
internal sealed class KeysightPnaChannel(DeviceOptions options, SavedSettings saved, bool selectsByName)
    : TemporaryChannel(options, saved)
{
    // The beginning of the commands for our trace.
    private string _tracePrefix = "";

    public override string DataQuery => _tracePrefix + (selectsByName ? ":DATA? SDATA" : ":DATA:SDATA?");

    public override string CorrectionQuery => _tracePrefix + ":CORR:IND?";

    protected override string PresetCommand => "SYST:FPR";

    protected override string ActiveChannelQuery => "SYST:ACT:CHAN?";

    protected override string RecallCommand(string quotedFile) => $"MMEM:LOAD {quotedFile}";

    protected override string DeleteCommand(int channel) => Invariant($"SYST:CHAN:DEL {channel}");

    protected override (ErrorCorrection State, string? Remark) ReadCorrection(string reply) =>
        reply switch
        {
            "NONE" => (ErrorCorrection.Off, null),
            "INV" => (ErrorCorrection.Off, "its error terms are not valid"),
            "MAST" or "DELT" => (ErrorCorrection.On, null),
            "INT" => (ErrorCorrection.Interpolated, null),
            _ => throw ScpiText.Unexpected(reply, "a state of error correction"),
        };

    protected override Task<int[]> ListChannelsAsync(Wire wire, CancellationToken cancellationToken) =>
        ListNumbersAsync(wire, "SYST:CHAN:CAT?", cancellationToken);

    protected override async Task<bool> HasOurTraceAsync(Wire wire, int channel, CancellationToken cancellationToken)
    {
        if (!selectsByName)
        {
            return await FindTraceAsync(wire, channel, TraceName, cancellationToken).ConfigureAwait(false) is not null;
        }

        var catalogue = await wire.QueryAsync(Invariant($"CALC{channel}:PAR:CAT:EXT?"), cancellationToken)
            .ConfigureAwait(false);
        return ScpiText.Items(catalogue).Contains(TraceName);
    }

    protected override async Task<bool> IsCorrectedAsync(Wire wire, int channel, CancellationToken cancellationToken) =>
        await wire.QueryNumberAsync(Invariant($"SENS{channel}:CORR:STAT?"), cancellationToken).ConfigureAwait(false)
        != 0;

    protected override async Task<string?> ReadSelectionAsync(
        Wire wire,
        int active,
        CancellationToken cancellationToken
    )
    {
        var name = (await wire.QueryAsync("SYST:ACT:MEAS?", cancellationToken).ConfigureAwait(false)).Trim('"', ' ');
        if (selectsByName)
        {
            return name.Length == 0 ? null : Invariant($"CALC{active}:PAR:SEL {ScpiText.Quoted(name)}");
        }

        var number = await FindTraceAsync(wire, active, name, cancellationToken).ConfigureAwait(false);
        return number is null ? null : Invariant($"CALC{active}:PAR:MNUM {number}");
    }

    protected override async Task HoldAsync(Wire wire, int[] channels, CancellationToken cancellationToken)
    {
        // Coupled channels would follow every change to ours.
        await Saved.SaveAsync(wire, ["SYST:CHAN:COUP"], cancellationToken).ConfigureAwait(false);
        await wire.SendAsync("SYST:CHAN:COUP OFF", cancellationToken).ConfigureAwait(false);
        foreach (var header in channels.Select(channel => Invariant($"SENS{channel}:SWE:MODE")))
        {
            // A single sweep or a group would end on hold. Started again, it would only overwrite the trace.
            var isContinuous = await wire.QueryAsync(header + "?", cancellationToken).ConfigureAwait(false) == "CONT";
            Saved.Add(header, header + (isContinuous ? " CONT" : " HOLD"));
            await wire.SendAsync(header + " HOLD", cancellationToken).ConfigureAwait(false);
        }

        await Saved.SaveAsync(wire, ["TRIG:SOUR"], cancellationToken).ConfigureAwait(false);
    }

    protected override async Task CopyAsync(Wire wire, CancellationToken cancellationToken)
    {
        var copy = Original is { } original ? Invariant($"SYST:MACR:COPY:CHAN{original} {Number};:") : "";
        var define = Invariant($"CALC{Number}:PAR:DEF:EXT '{TraceName}',{Analyser.Parameter}");
        await wire.SendAndWaitAsync(Invariant($"{copy}{define};:SENS{Number}:SWE:MODE HOLD"), cancellationToken)
            .ConfigureAwait(false);
        _tracePrefix = Invariant($"CALC{Number}");
        if (selectsByName)
        {
            await wire.SendAsync($"{_tracePrefix}:PAR:SEL '{TraceName}'", cancellationToken).ConfigureAwait(false);
        }
        else
        {
            var number = await FindTraceAsync(wire, Number, TraceName, cancellationToken).ConfigureAwait(false);
            if (number is null)
            {
                throw new InvalidDataException("the trace that it made is not listed");
            }

            _tracePrefix += Invariant($":MEAS{number}");
        }

        // No averaging, frequency offset or power slope; one power on all ports; and interpolated correction.
        string[] commands =
        [
            Invariant($"SENS{Number}:AVER OFF"),
            Invariant($"SENS{Number}:SWE:TIME:AUTO ON"),
            Invariant($"SENS{Number}:CORR:INT ON"),
            Invariant($"SENS{Number}:FOM OFF"),
            Invariant($"SOUR{Number}:POW:COUP ON"),
            Invariant($"SOUR{Number}:POW:SLOP:STAT OFF"),
        ];
        foreach (var command in commands)
        {
            await wire.SendIfKnownAsync(command, cancellationToken).ConfigureAwait(false);
        }
    }

    // An empty catalogue may come as words.
    private static async Task<int[]> ListNumbersAsync(Wire wire, string query, CancellationToken cancellationToken)
    {
        var items = ScpiText.Items(await wire.QueryAsync(query, cancellationToken).ConfigureAwait(false));
        return [.. items.Where(item => !char.IsLetter(item[0])).Select(ScpiText.Integer).Where(number => number > 0)];
    }

    private static async Task<int?> FindTraceAsync(
        Wire wire,
        int channel,
        string name,
        CancellationToken cancellationToken
    )
    {
        var numbers = await ListNumbersAsync(wire, Invariant($"SYST:MEAS:CAT? {channel}"), cancellationToken)
            .ConfigureAwait(false);
        foreach (var number in numbers)
        {
            var quotedName = await wire.QueryAsync(Invariant($"SYST:MEAS{number}:NAME?"), cancellationToken)
                .ConfigureAwait(false);
            if (quotedName == $"\"{name}\"")
            {
                return number;
            }
        }

        return null;
    }
}
