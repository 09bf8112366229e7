namespace Hil.Drivers;

/// <summary>A device could not be reached, did not answer, or refused. The message starts with the device's name.</summary>
public class DeviceException(string device, string problem, Exception? cause = null) : Exception($"{device}: {problem}", cause)
{
    public string Device { get; } = device;
}
