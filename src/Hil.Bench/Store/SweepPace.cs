namespace Hil.Bench.Store;

/// <summary>
/// What a calibration found before its first block. The plan depends on it, so a resume must use the same.
/// </summary>
internal sealed record SweepPace(TimeSpan Settling, int LargestBlock);
