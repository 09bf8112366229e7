namespace Hil.Bench.Store;

/// <summary>Tells the two layouts of a chunk apart, by the step of the run that it was taken for.</summary>
internal static class PhaseExtensions
{
    /// <summary>Whether its chunks have a reading for each stream, rather than for each pattern.</summary>
    public static bool IsSounding(this Phase phase) => phase is >= Phase.Probe and <= Phase.UncalibratedPaperData;
}
