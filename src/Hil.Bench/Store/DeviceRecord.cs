namespace Hil.Bench.Store;

/// <summary>A device as it identified itself when a run began.</summary>
public sealed record DeviceRecord(string Name, string Kind, string Resource, string Identity, bool Simulated)
{
    /// <summary>For a controller, the highest level that the bias limit allowed.</summary>
    public int? HighestLevel { get; init; }
}
