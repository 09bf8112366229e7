using System.Text.RegularExpressions;
using Hil.Drivers.Connections;
using Hil.Drivers.Scpi;
using static System.FormattableString;

namespace Hil.Drivers.Switches;

/// <summary>
/// A Mini-Circuits RC box of SPDT or SP4T switches. Several in a box make a chain:
/// the last output of each is cabled to the common port of the next.
/// </summary>
internal sealed partial class MiniCircuitsSwitch : RfSwitch
{
    public const string DriverName = "mini-circuits";
    private static readonly TimeSpan Travel = TimeSpan.FromMilliseconds(30);

    private readonly int _switches;
    private readonly int _throws;

    private MiniCircuitsSwitch(Connection connection)
        : base(connection)
    {
        var model = Model().Match(Identity.Model);
        (_switches, _throws) = (model.Groups[1].Value[0] - '0', model.Groups[2].Value == "4" ? 4 : 2);
    }

    public override int PortCount => (_switches * (_throws - 1)) + 1;

    public static Task<MiniCircuitsSwitch> OpenAsync(DeviceOptions options, CancellationToken cancellationToken) =>
        OpenAsync(options, new Greeting(IdentifyAsync), connection => Task.FromResult(new MiniCircuitsSwitch(connection)), cancellationToken);

    protected override Task PingAsync(Wire wire, CancellationToken cancellationToken) => AskAsync(wire, "SWPORT?", cancellationToken);

    protected override async Task RouteAsync(Wire wire, int port, CancellationToken cancellationToken)
    {
        var positions = Enumerable.Range(0, _switches).Select(index => Math.Clamp(port - (index * (_throws - 1)), 0, _throws - 1)).ToArray();
        var state = positions.Select((position, index) => _throws == 2 ? position << index : 1 << (position + (4 * index))).Sum();
        string[] commands =
            _throws == 4
                ? [Invariant($"SETP={state}")]
                : [.. positions.Select((position, index) => Invariant($"SET{(char)('A' + index)}={position}"))];
        foreach (var command in commands)
        {
            if (await AskAsync(wire, command, cancellationToken) != "1")
            {
                throw new DeviceException(Name, $"it refused \"{command}\".", null, "Check its 24 V supply.");
            }
        }

        await Timing.PauseAsync(Travel, Options.Clock, cancellationToken);
        if (ScpiText.Number(await AskAsync(wire, "SWPORT?", cancellationToken)) != state)
        {
            throw new InvalidDataException("it is not in the position asked for");
        }
    }

    private static async Task<DeviceIdentity> IdentifyAsync(Wire wire, CancellationToken cancellationToken)
    {
        await wire.WriteLineAsync("MN?", cancellationToken);
        var model = await wire.ReadUntilAsync(line => Model().IsMatch(line) ? line : null, cancellationToken);
        var serial = await AskAsync(wire, "SN?", cancellationToken);
        return new DeviceIdentity("Mini-Circuits", model.Split('=')[^1], serial.Split('=')[^1], await AskAsync(wire, "FIRMWARE?", cancellationToken));
    }

    // Setters are answered too.
    private static async Task<string> AskAsync(Wire wire, string command, CancellationToken cancellationToken)
    {
        await wire.WriteLineAsync(command, cancellationToken);
        return await wire.ReadUntilAsync(line => line.Length > 0 ? line : null, cancellationToken);
    }

    [GeneratedRegex("-(?:(?<1>[1-8])SP(?<2>D)|(?<1>[12])SP(?<2>4))T")]
    private static partial Regex Model();
}
