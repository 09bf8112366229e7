using Hil.Core.Input;
using Hil.Drivers.Connections;

namespace Hil.Drivers.Switches;

/// <summary>
/// The base of drivers for RF switches. It checks the port, and selects it again after a reconnection.
/// </summary>
internal abstract class RfSwitch(Connection connection) : Device(connection), IRfSwitch
{
    private int? _port;

    public abstract int PortCount { get; }

    public Task SelectAsync(int port, CancellationToken cancellationToken)
    {
        if (port < 0 || port >= PortCount)
        {
            throw new InputException(
                FormattableString.Invariant($"{Name}: port {port} was asked for; it has ports 0 to {PortCount - 1}.")
            );
        }

        _port = port;
        return Connection.RunAsync(
            new Operation("selecting a port"),
            (wire, token) => RouteAsync(wire, port, token),
            cancellationToken
        );
    }

    // A switch is passive: any position is safe.
    public override Task MakeSafeAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    protected override Task RestoreAsync(Wire wire, CancellationToken cancellationToken) =>
        _port is { } port ? RouteAsync(wire, port, cancellationToken) : Task.CompletedTask;

    protected abstract Task RouteAsync(Wire wire, int port, CancellationToken cancellationToken);
}
