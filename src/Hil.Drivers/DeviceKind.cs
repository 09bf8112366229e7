namespace Hil.Drivers;

/// <summary>The part that a device plays on a bench.</summary>
public enum DeviceKind
{
    /// <summary>Sets the elements of a surface.</summary>
    Controller,

    /// <summary>Measures what the surface delivers.</summary>
    Receiver,

    /// <summary>Sends the tone.</summary>
    Source,

    /// <summary>Chooses the antenna that sends the tone.</summary>
    Switch,

    /// <summary>Turns the surface.</summary>
    Turntable,

    /// <summary>Sends the UAVs' pilots.</summary>
    Fleet,
}
