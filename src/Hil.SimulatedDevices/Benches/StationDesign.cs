using Hil.Core.Surfaces;
using Hil.SimulatedDevices.Controllers;
using Hil.SimulatedDevices.Physics;

namespace Hil.SimulatedDevices.Benches;

/// <summary>One device to simulate.</summary>
/// <param name="Model">The twin's name; null for the usual one.</param>
internal sealed record TwinDesign(string Name, string? Model);

/// <summary>A switch, and what hangs on its ports.</summary>
internal sealed record SwitchDesign(TwinDesign Twin, IReadOnlyList<int> StreamPorts, int CalibrationPort);

/// <summary>One simulated surface and the devices around it.</summary>
internal sealed record StationDesign(
    int Ap,
    Impairments Faults,
    TwinDesign Controller,
    TwinDesign Receiver,
    bool HasTriggerCable
)
{
    /// <summary>How long one of a network analyser's readings takes: the inverse of its bandwidth.</summary>
    public double ReadingSeconds { get; init; }

    /// <summary>The controller's messages, where a profile describes them.</summary>
    public IBoardProtocol? Protocol { get; init; }

    /// <summary>The signal generator.</summary>
    public TwinDesign? Source { get; init; }

    public TwinDesign? Turntable { get; init; }

    public TableMount Mount { get; init; }

    public SwitchDesign? Switch { get; init; }
}
