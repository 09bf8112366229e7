namespace Hil.Drivers;

/// <summary>
/// A device could not be reached, did not answer, or refused. The message starts with the device's name.
/// </summary>
public class DeviceException(string device, string problem, Exception? cause = null, string? cure = null)
    : Exception(cure is null ? $"{device}: {problem}" : $"{device}: {problem} {cure}", cause)
{
    /// <summary>The device's name.</summary>
    public string Device { get; } = device;

    /// <summary>What went wrong, without the name and the cure.</summary>
    public string Problem { get; } = problem;

    /// <summary>What to do about it, where that is known.</summary>
    public string? Cure { get; } = cure;
}
