namespace Hil.Drivers;

/// <summary>
/// Opens one kind of device. A bench file chooses it with <c>driver = "name"</c>, once it is in a
/// <see cref="DriverRegistry"/>.
/// </summary>
public abstract class Driver
{
    /// <summary>A small letter and up to 39 more, digits or hyphens.</summary>
    public abstract string Name { get; }

    /// <summary>Decides which interface its devices implement, such as <see cref="Receivers.IReceiver"/>.</summary>
    public abstract DeviceKind Kind { get; }

    /// <summary>The keys that it takes in <see cref="DeviceOptions.Settings"/>. Any other is refused.</summary>
    public virtual IReadOnlyList<string> SettingNames => [];

    /// <summary>
    /// Whether it serves a device for which no driver is named. Of several that do, the last one added is taken.
    /// </summary>
    public virtual bool Claims(DeviceOptions options) => false;

    /// <summary>
    /// Connects and identifies. The device must refuse what is beyond the limits, and give each call a deadline.
    /// </summary>
    /// <exception cref="DeviceException">
    /// The device cannot be reached, or is not one that this driver serves.
    /// </exception>
    public abstract Task<IDevice> OpenAsync(
        DeviceOptions options,
        SafetyLimits limits,
        CancellationToken cancellationToken
    );
}
