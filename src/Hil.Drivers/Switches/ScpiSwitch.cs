using Hil.Core.Input;
using Hil.Drivers.Connections;
using Hil.Drivers.Scpi;
using static System.FormattableString;

namespace Hil.Drivers.Switches;

/// <summary>A SCPI multiplexer of any size, in which closing one channel opens the others.</summary>
internal sealed class ScpiSwitch(Connection connection) : RfSwitch(connection)
{
    public const string DriverName = "scpi-switch";

    public override int PortCount => Options.Channels.Count;

    public static Task<ScpiSwitch> OpenAsync(DeviceOptions options, CancellationToken cancellationToken)
    {
        if (options.Channels.Count == 0)
        {
            throw new InputException($"{options.Name}: a SCPI switch needs channels, the channel number of each port.");
        }

        return OpenAsync(
            options,
            ScpiClient.Handshake,
            connection => Task.FromResult(new ScpiSwitch(connection)),
            cancellationToken
        );
    }

    protected override Task PingAsync(Wire wire, CancellationToken cancellationToken) =>
        wire.QueryAsync("*IDN?", cancellationToken);

    protected override async Task RouteAsync(Wire wire, int port, CancellationToken cancellationToken)
    {
        var channel = Invariant($"(@{Options.Channels[port]})");
        await wire.SendAndWaitAsync($"*CLS;:ROUT:CLOS {channel}", cancellationToken).ConfigureAwait(false);
        await wire.VerifyAsync(
                $"ROUT:CLOS? {channel}",
                "state of the channel",
                wanted: 1,
                tolerance: 0,
                cancellationToken
            )
            .ConfigureAwait(false);
    }
}
