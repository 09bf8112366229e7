namespace Hil.Drivers;

/// <summary>A device that can tell when it may have lost its settings for a while.</summary>
public interface IRestartCounter : IDevice
{
    /// <summary>
    /// Rises with every restart or reconnection that has been noticed, at the latest by the end of a ping. Readings
    /// taken while a source's count rose are taken again.
    /// </summary>
    int Restarts { get; }
}
