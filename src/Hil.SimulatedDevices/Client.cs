namespace Hil.SimulatedDevices;

/// <summary>Takes the bytes of one connection as they arrive.</summary>
/// <param name="end">The END mark of VXI-11 and HiSLIP follows these bytes.</param>
internal delegate void Intake(ReadOnlySpan<byte> bytes, bool end);

/// <summary>One connection as a twin sees it.</summary>
/// <param name="Send">Takes one whole reply.</param>
/// <param name="Disconnected">Cancelled when the connection ends.</param>
internal sealed record Client(Action<byte[]> Send, CancellationToken Disconnected);
