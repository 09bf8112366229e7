namespace Hil.Drivers.Switches;

/// <summary>Joins one common port to one of several, numbered from 0.</summary>
public interface IRfSwitch : IDevice
{
    /// <summary>How many ports it can choose from.</summary>
    int PortCount { get; }

    /// <summary>Returns once the contacts have come to rest.</summary>
    Task SelectAsync(int port, CancellationToken cancellationToken);
}
