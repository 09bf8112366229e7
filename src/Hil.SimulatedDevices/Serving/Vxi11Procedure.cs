namespace Hil.SimulatedDevices.Serving;

/// <summary>The procedures of the VXI-11 core channel. Those from 11 to 23 begin with the id of a link.</summary>
internal enum Vxi11Procedure
{
    CreateLink = 10,
    Write = 11,
    Read = 12,
    ReadStatusByte = 13,
    Trigger = 14,
    Clear = 15,
    Remote = 16,
    Local = 17,
    Lock = 18,
    Unlock = 19,
    EnableServiceRequest = 20,
    DoCommand = 22,
    DestroyLink = 23,
    CreateInterruptChannel = 25,
    DestroyInterruptChannel = 26,
}
