using Hil.Bench.Stations;
using Hil.Bench.Store;
using Hil.Calibration.Results;

namespace Hil.Bench.Running;

/// <summary>A run that is about to begin.</summary>
/// <param name="Calibrations">Those that it would start with, by AP.</param>
internal sealed record RunRequest(
    BenchSession Session,
    RunStore Store,
    RunSettings Settings,
    IReadOnlyDictionary<int, SurfaceCalibration> Calibrations
);
