namespace Hil.Bench.Store;

internal static class PhaseKinds
{
    /// <summary>Whether its chunks have a reading for each stream, rather than for each pattern.</summary>
    public static bool IsSounding(this Phase phase) => phase is >= Phase.Probe and <= Phase.UncalibratedPaperData;
}
