using UnitsNet;

namespace Hil.Drivers.Sources;

/// <summary>A generator of one unmodulated tone.</summary>
public interface ISignalSource : IDevice
{
    /// <summary>Sets the tone and reads it back. The output stays as it was: off, after opening.</summary>
    Task ConfigureAsync(Frequency frequency, Power power, CancellationToken cancellationToken);

    /// <summary>The output can go on only once the tone is configured.</summary>
    Task SetOutputAsync(bool enabled, CancellationToken cancellationToken);
}
