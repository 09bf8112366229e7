using Hil.Drivers.Transports;

namespace Hil.Drivers.Connections;

/// <summary>
/// Opens and closes the transport that a resource names, and locks a serial port for as long as it is open.
/// </summary>
internal sealed class WireOpener(DeviceOptions options, VisaResource resource)
{
    private readonly Vxi11History _vxi11History = new();
    private volatile Wire? _wire;
    private DeviceLock? _portLock;

    /// <summary>Null while it is closed.</summary>
    public Wire? Wire => _wire;

    public bool HoldsPort => _portLock is not null;

    /// <summary>The open wire, or else a new one.</summary>
    public async Task<Wire> OpenAsync(CancellationToken cancellationToken)
    {
        _portLock ??= DeviceLock.TakePort(options, resource);
        if (_wire is { } open)
        {
            return open;
        }

        var connecting = options.Tap?.ConnectAsync(resource, target => ConnectAsync(target, cancellationToken))
            ?? ConnectAsync(resource, cancellationToken);
        var wire = new Wire(await connecting.ConfigureAwait(false), options, resource.Kind == TransportKind.Serial);
        _wire = wire;
        return wire;
    }

    public ValueTask CloseAsync()
    {
        var wire = _wire;
        _wire = null;
        _portLock?.Dispose();
        _portLock = null;
        return wire?.DisposeAsync() ?? ValueTask.CompletedTask;
    }

    private async Task<ITransport> ConnectAsync(VisaResource target, CancellationToken cancellationToken) =>
        target.Kind switch
        {
            TransportKind.Serial => await SerialTransport
                .OpenAsync(target.Address, options, cancellationToken)
                .ConfigureAwait(false),
            TransportKind.Vxi11 => await Vxi11Transport
                .OpenAsync(target, options.Timeout, Vxi11Transport.MapperPort, _vxi11History, cancellationToken)
                .ConfigureAwait(false),
            TransportKind.HiSlip => await HiSlipTransport.OpenAsync(target, cancellationToken).ConfigureAwait(false),
            TransportKind.Udp => await UdpTransport.OpenAsync(target, cancellationToken).ConfigureAwait(false),
            _ => new SocketTransport(
                await TcpConnector.ConnectAsync(target.Address, target.Port, cancellationToken).ConfigureAwait(false)
            ),
        };
}
