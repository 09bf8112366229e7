using System.Globalization;
using Hil.Core.Input;
using Hil.Drivers.Connections;
using Hil.Drivers.Scpi;
using static System.FormattableString;

namespace Hil.Drivers.Turntables;

/// <param name="X">In work coordinates, as is Y.</param>
/// <param name="AtMachineZero">The step counters are zero, as after power-up.</param>
internal sealed record GrblStatus(string State, double X, double Y, bool AtMachineZero);

/// <summary>The line protocol of GRBL 1.1.</summary>
internal sealed class GrblLink
{
    private static readonly TimeSpan StatusInterval = TimeSpan.FromMilliseconds(200);

    private double[]? _workOffset;

    /// <summary>The start-up banner has come unasked.</summary>
    public bool HasRestarted { get; set; }

    /// <summary>Stops any motion first, since a moving GRBL takes no questions.</summary>
    public async Task<DeviceIdentity> IdentifyAsync(Wire wire, CancellationToken cancellationToken)
    {
        _workOffset = null;
        var report = await wire.KnockAsync(
            "?"u8.ToArray(),
            line =>
            {
                HasRestarted |= IsBanner(line);
                return IsReport(line) ? line : null;
            },
            cancellationToken
        );
        Parse(report);
        if (report[1..].Split(':', '|')[0] is "Run" or "Hold" or "Jog")
        {
            await HaltAsync(wire, cancellationToken);
        }

        // The first LF ends any half-sent line.
        await wire.WriteLineAsync("\n$I", cancellationToken);
        var version = await wire.ReadUntilAsync(
            line => line.StartsWith("[VER:", StringComparison.Ordinal) ? line[5..].TrimEnd(']').Split(':', 2) : null,
            cancellationToken
        );
        await wire.ReadUntilAsync(line => line == "ok" ? line : null, cancellationToken);
        return new DeviceIdentity("GRBL", "turntable", version.ElementAtOrDefault(1) ?? "", version[0]);
    }

    /// <summary>Sends a line, and gives what came before its <c>ok</c>.</summary>
    public async Task<List<string>> CommandAsync(Wire wire, string command, CancellationToken cancellationToken)
    {
        var lines = new List<string>();
        await wire.WriteLineAsync(command, cancellationToken);
        var end = await ReadAsync(
            wire,
            line =>
            {
                lines.Add(line);
                return line == "ok" || line.StartsWith("error:", StringComparison.Ordinal) || lines.Count > 1000;
            },
            cancellationToken
        );
        var meaning = end switch
        {
            "error:9" => " (locked by an alarm)",
            "error:15" => " (beyond its travel)",
            "error:8" => " (not idle)",
            _ => "",
        };
        return end == "ok" ? lines : throw new DeviceException(wire.Options.Name, $"it refused \"{command}\" with {UserText.Quote(end)}{meaning}.");
    }

    public async Task<GrblStatus> ReadStatusAsync(Wire wire, CancellationToken cancellationToken)
    {
        // The offset between the two kinds of position comes only with every tenth report or so.
        while (true)
        {
            await wire.WriteAsync("?"u8.ToArray(), cancellationToken);
            if (Parse(await ReadAsync(wire, IsReport, cancellationToken)) is { } status)
            {
                return status;
            }
        }
    }

    /// <summary>The numbered settings that are above zero.</summary>
    public async Task<Dictionary<int, double>> ReadSettingsAsync(Wire wire, CancellationToken cancellationToken)
    {
        var settings = new Dictionary<int, double>();
        foreach (var line in await CommandAsync(wire, "$$", cancellationToken))
        {
            if (
                line.TrimStart('$').Split('=') is [var key, var text]
                && int.TryParse(key, CultureInfo.InvariantCulture, out var number)
                && double.TryParse(text, CultureInfo.InvariantCulture, out var value)
                && value > 0
            )
            {
                settings[number] = value;
            }
        }

        return settings;
    }

    /// <summary>Declares where the table stands.</summary>
    public Task SetPositionAsync(Wire wire, double x, double y, CancellationToken cancellationToken)
    {
        _workOffset = null;
        return CommandAsync(wire, Invariant($"G21 G92 X{x:F3} Y{y:F3}"), cancellationToken);
    }

    private static bool IsBanner(string line) => line.Contains("Grbl ", StringComparison.Ordinal);

    private static bool IsReport(string line) => line is ['<', .., '>'];

    // A reset is the only way to empty the queue, and keeps the machine position only once motion has ceased.
    private async Task HaltAsync(Wire wire, CancellationToken cancellationToken)
    {
        await wire.WriteAsync("!"u8.ToArray(), cancellationToken);
        GrblStatus status;
        while ((status = await ReadStatusAsync(wire, cancellationToken)).State is not ("Hold:0" or "Idle"))
        {
            await Task.Delay(StatusInterval, wire.Options.Clock, cancellationToken);
        }

        await wire.WriteAsync(new byte[] { 0x18 }, cancellationToken);
        await wire.ReadUntilAsync(line => IsBanner(line) ? line : null, cancellationToken);
        await SetPositionAsync(wire, status.X, status.Y, cancellationToken);
    }

    private Task<string> ReadAsync(Wire wire, Func<string, bool> isLast, CancellationToken cancellationToken) =>
        wire.ReadUntilAsync(
            line =>
            {
                HasRestarted |= IsBanner(line);
                return IsBanner(line) ? throw new InvalidDataException("it has restarted")
                    : line.StartsWith("ALARM:", StringComparison.Ordinal) ? throw new InvalidDataException($"it raised {UserText.Quote(line)}")
                    : isLast(line) ? line
                    : null;
            },
            cancellationToken
        );

    /// <summary>Notes the work offset if the report has it. Null until that is known.</summary>
    private GrblStatus? Parse(string report)
    {
        var fields = report[1..^1].Split('|');
        double[]? Field(string name) =>
            fields.FirstOrDefault(field => field.StartsWith(name, StringComparison.Ordinal)) is { } found
                ? ScpiText.Numbers(found[name.Length..]) is [var x, var y, ..]
                    ? [x, y]
                    : throw ScpiText.Unexpected(report, "two axes")
                : null;

        _workOffset = Field("WCO:") ?? _workOffset;
        if (_workOffset is not [var dx, var dy])
        {
            return null;
        }

        var machine = Field("MPos:") ?? (Field("WPos:") is [var wx, var wy] ? [wx + dx, wy + dy] : throw ScpiText.Unexpected(report, "a position"));
        return new GrblStatus(fields[0], Math.Round(machine[0] - dx, 3), Math.Round(machine[1] - dy, 3), machine.All(axis => Math.Abs(axis) < 5e-4));
    }
}
