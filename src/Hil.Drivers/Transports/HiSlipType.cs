namespace Hil.Drivers.Transports;

/// <summary>The types of HiSLIP message that this client sends or reads, with their numbers in IVI-6.1.</summary>
internal enum HiSlipType : byte
{
    Initialize = 0,
    InitializeResponse = 1,
    FatalError = 2,
    Error = 3,
    Data = 6,
    DataEnd = 7,
    DeviceClearComplete = 8,
    DeviceClearAcknowledge = 9,
    AsyncMaximumMessageSize = 15,
    AsyncMaximumMessageSizeResponse = 16,
    AsyncInitialize = 17,
    AsyncInitializeResponse = 18,
    AsyncDeviceClear = 19,
    AsyncDeviceClearAcknowledge = 23,
}
