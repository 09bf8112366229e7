namespace Hil.SimulatedDevices.Scpi;

/// <summary>The bits of IEEE 488.2's standard event status register, which <c>*ESR?</c> reads.</summary>
internal static class StandardEvents
{
    public const int OperationComplete = 1;
    public const int QueryError = 4;
    public const int DeviceError = 8;
    public const int ExecutionError = 16;
    public const int CommandError = 32;
    public const int PowerOn = 128;
}
