using System.Text.RegularExpressions;

namespace Hil.Bench.Store;

/// <summary>A device as it identified itself when a run began.</summary>
public sealed partial record DeviceRecord(string Name, string Kind, string Resource, string Identity, bool Simulated)
{
    /// <summary>For a controller, the highest level that the bias limit allowed.</summary>
    public int? HighestLevel { get; init; }

    /// <summary>
    /// For a receiver, whether it has its own source, so that its readings are transmissions. Null in older runs.
    /// </summary>
    public bool? HasSource { get; init; }

    /// <summary>
    /// For a receiver, whether its readings are fractions of full scale, so that its levels are in dBFS.
    /// </summary>
    public bool ReadsFullScale { get; init; }

    /// <summary>
    /// Whether an identity has a twin's serial number. The devices of another <c>hil sim</c> are reached like real
    /// ones, so nothing else shows that they are simulated.
    /// </summary>
    internal static bool IsOfTwin(string identity) => TwinSerial().IsMatch(identity);

    [GeneratedRegex(@",\s*SIM[0-9]+-[0-9]+\s*,")]
    private static partial Regex TwinSerial();
}
