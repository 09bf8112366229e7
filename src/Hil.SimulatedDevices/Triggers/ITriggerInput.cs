namespace Hil.SimulatedDevices.Triggers;

/// <summary>A receiver's trigger connectors. Times are simulated seconds.</summary>
internal interface ITriggerInput
{
    /// <summary>An edge arrives. Returns the time until the receiver's answering edge, or null if none comes.</summary>
    double? Trigger(double sinceLatch);

    /// <summary>The pattern stays as it is for so long.</summary>
    void Hold(double sinceLatch, double seconds);
}
