namespace Hil.Bench.Store;

/// <summary>
/// The settling time and the largest block that a run found before its first block. The plan depends on both, so they
/// are stored for a resume.
/// </summary>
internal sealed record SweepTiming(TimeSpan Settling, int LargestBlock);
