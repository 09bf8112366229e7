namespace Hil.SimulatedDevices.Switches;

/// <summary>The contacts of a simulated switch.</summary>
public interface ISimulatedSwitch
{
    /// <summary>How many ports it can choose from.</summary>
    int PortCount { get; }

    /// <summary>The port, from 0, that is joined to the common one; null while none is.</summary>
    int? Port { get; }
}
