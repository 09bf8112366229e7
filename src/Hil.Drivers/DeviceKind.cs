namespace Hil.Drivers;

public enum DeviceKind
{
    Controller,
    Receiver,
    Source,
    Switch,
    Turntable,
    Fleet,
}
