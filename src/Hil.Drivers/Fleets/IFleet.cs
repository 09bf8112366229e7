namespace Hil.Drivers.Fleets;

/// <summary>The transmitters that stand for the UAVs.</summary>
public interface IFleet : IDevice
{
    /// <summary>How many UAVs it stands for.</summary>
    int UavCount { get; }

    /// <summary>The antennas of all UAVs together.</summary>
    int StreamCount { get; }

    /// <summary>Puts every UAV where its flight plan has it at that time.</summary>
    Task SetTimeAsync(TimeSpan time, CancellationToken cancellationToken);

    /// <summary>Switches all transmitters on or off.</summary>
    Task SetOutputAsync(bool enabled, CancellationToken cancellationToken);
}
