namespace Hil.Drivers;

/// <summary>
/// An open, identified device. Every call has its own deadline, and fails with a <see cref="DeviceException"/>.
/// </summary>
public interface IDevice : IAsyncDisposable
{
    /// <summary>What messages call it.</summary>
    string Name { get; }

    /// <summary>Its maker, model, serial number and firmware.</summary>
    DeviceIdentity Identity { get; }

    /// <summary>One harmless exchange, to show that the device still answers.</summary>
    Task PingAsync(CancellationToken cancellationToken);

    /// <summary>
    /// Elements off, RF off, motion stopped: whichever applies. Works after a cancelled or failed call.
    /// </summary>
    Task MakeSafeAsync(CancellationToken cancellationToken);
}
