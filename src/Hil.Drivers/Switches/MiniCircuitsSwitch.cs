using System.Text.RegularExpressions;
using Hil.Core.Input;
using Hil.Drivers.Connections;
using Hil.Drivers.Scpi;
using static System.FormattableString;

namespace Hil.Drivers.Switches;

/// <summary>
/// A Mini-Circuits RC box of SPDT, SP4T, SP6T or SP8T switches. Several in a box make a chain: the last output of each
/// is cabled to the common port of the next.
/// </summary>
internal sealed partial class MiniCircuitsSwitch : RfSwitch
{
    public const string DriverName = "mini-circuits";
    private static readonly TimeSpan SwitchingTime = TimeSpan.FromMilliseconds(30);

    private readonly int _switches;
    private readonly int _throws;

    private MiniCircuitsSwitch(Connection connection)
        : base(connection)
    {
        var model = Model().Match(Identity.Model);
        if (!model.Success)
        {
            throw new DeviceException(
                Name,
                $"its model is {UserText.Quote(Identity.Model)}; it must be "
                    + "a box of 1 to 8 SPDT, 1 or 2 SP4T, or 1 to 8 SP6T or SP8T switches.",
                cure: $"Use such a box, or a multiplexer with the driver {ScpiSwitch.DriverName}."
            );
        }

        var throws = model.Groups["throws"].Value[0];
        _switches = model.Groups["switches"].Value[0] - '0';
        _throws = throws == 'D' ? 2 : throws - '0';
    }

    public override int PortCount => (_switches * (_throws - 1)) + 1;

    public static Task<MiniCircuitsSwitch> OpenAsync(DeviceOptions options, CancellationToken cancellationToken) =>
        OpenAsync(
            options,
            new Handshake(IdentifyAsync),
            connection => Task.FromResult(new MiniCircuitsSwitch(connection)),
            cancellationToken
        );

    protected override Task PingAsync(Wire wire, CancellationToken cancellationToken) =>
        AskAsync(wire, "MN?", cancellationToken);

    protected override async Task RouteAsync(Wire wire, int port, CancellationToken cancellationToken)
    {
        // Each switch before the one that has the port passes the signal on by its last throw.
        var positions = Enumerable
            .Range(0, _switches)
            .Select(index => Math.Clamp(port - (index * (_throws - 1)), 0, _throws - 1))
            .ToArray();
        foreach (var command in Commands(positions))
        {
            if (await AskAsync(wire, command, cancellationToken).ConfigureAwait(false) != "1")
            {
                throw new DeviceException(Name, $"it refused \"{command}\".", cure: "Check its 24 V supply.");
            }
        }

        await Timing.PauseAsync(SwitchingTime, Options.Clock, cancellationToken).ConfigureAwait(false);
        foreach (var (query, expected) in ReadBacks(positions))
        {
            var reply = await AskAsync(wire, query, cancellationToken).ConfigureAwait(false);
            if (ScpiText.Number(reply) != expected)
            {
                throw new InvalidDataException("it is not in the position asked for");
            }
        }
    }

    private static async Task<DeviceIdentity> IdentifyAsync(Wire wire, CancellationToken cancellationToken)
    {
        static bool IsModel(string line) => line.StartsWith("MN=", StringComparison.Ordinal) || Model().IsMatch(line);

        await wire.WriteLineAsync("MN?", cancellationToken).ConfigureAwait(false);
        var model = await wire.ReadUntilAsync(line => IsModel(line) ? line : null, cancellationToken)
            .ConfigureAwait(false);
        var serial = await AskAsync(wire, "SN?", cancellationToken).ConfigureAwait(false);
        var firmware = await AskAsync(wire, "FIRMWARE?", cancellationToken).ConfigureAwait(false);
        return new DeviceIdentity("Mini-Circuits", model.Split('=')[^1], serial.Split('=')[^1], firmware);
    }

    // Setters are answered too.
    private static async Task<string> AskAsync(Wire wire, string command, CancellationToken cancellationToken)
    {
        await wire.WriteLineAsync(command, cancellationToken).ConfigureAwait(false);
        return await wire.ReadUntilAsync(line => line.Length > 0 ? line : null, cancellationToken)
            .ConfigureAwait(false);
    }

    private static char Letter(int index) => (char)('A' + index);

    [GeneratedRegex("-(?:(?<switches>[1-8])SP(?<throws>[D68])|(?<switches>[12])SP(?<throws>4))T")]
    private static partial Regex Model();

    // The states of an SP6T or SP8T count from 1, since 0 is open.
    private IEnumerable<string> Commands(int[] positions) =>
        _throws switch
        {
            2 => positions.Select((position, index) => Invariant($"SET{Letter(index)}={position}")),
            4 => [Invariant($"SETP={StateBits(positions)}")],
            _ => positions.Select((position, index) => Invariant($"{StateHeader(index)}:{position + 1}")),
        };

    private IEnumerable<(string Query, int Expected)> ReadBacks(int[] positions) =>
        _throws <= 4
            ? [("SWPORT?", StateBits(positions))]
            : positions.Select((position, index) => (StateHeader(index) + "?", position + 1));

    private string StateHeader(int index) => Invariant($"SP{_throws}T{Letter(index)}:STATE");

    // An SPDT has one bit. An SP4T has four, of which one is set.
    private int StateBits(int[] positions) =>
        positions.Select((position, index) => _throws == 2 ? position << index : 1 << (position + (4 * index))).Sum();
}
