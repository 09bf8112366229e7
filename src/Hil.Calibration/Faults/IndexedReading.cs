using Hil.Calibration.Measurements;

namespace Hil.Calibration.Faults;

/// <summary>A reading and its place in the measurement set, counted from 0.</summary>
internal readonly record struct IndexedReading(int Index, Reading Reading);
