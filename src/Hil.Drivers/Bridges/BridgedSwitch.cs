using Hil.Core.Input;
using Hil.Drivers.Connections;
using Hil.Drivers.Switches;
using static System.FormattableString;

namespace Hil.Drivers.Bridges;

/// <summary>An RF switch behind a bridge.</summary>
internal sealed class BridgedSwitch(Connection connection, BridgeHandshake handshake)
    : BridgedDevice(connection, handshake),
        IRfSwitch
{
    private int? _port;

    public int PortCount => Description.Ports;

    public Task SelectAsync(int port, CancellationToken cancellationToken)
    {
        if (port < 0 || port >= PortCount)
        {
            throw new InputException(
                Invariant($"{Name}: port {port} was asked for; it has ports 0 to {PortCount - 1}.")
            );
        }

        _port = port;
        return RunAsync("selecting a port", RestoreAsync, cancellationToken);
    }

    // A switch is passive: any position is safe.
    public override Task MakeSafeAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    protected override Task RestoreAsync(Wire wire, CancellationToken cancellationToken) =>
        _port is { } port ? wire.CallAsync("select", new { port }, cancellationToken) : Task.CompletedTask;
}
