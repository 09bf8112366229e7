namespace Hil.SimulatedDevices.Serving;

/// <summary>A serial line and its adapter.</summary>
/// <param name="Baud">Ten bits make a byte.</param>
/// <param name="Latency">How long the adapter holds each reply: 16 ms for an FTDI chip as it comes.</param>
public sealed record LinkModel(int Baud, TimeSpan Latency = default);
