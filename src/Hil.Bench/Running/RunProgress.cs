using Hil.Bench.Flights;
using Hil.Calibration.Results;
using Hil.Core.Surfaces;

namespace Hil.Bench.Running;

/// <summary>Something that a run has just committed. It is reported on the measuring thread, so handle it quickly.</summary>
public abstract record RunProgress(string RunId);

public sealed record RunStarted(string RunId) : RunProgress(RunId);

/// <param name="Done">Readings so far, of <paramref name="Total"/> planned.</param>
public sealed record BlockMeasured(string RunId, int Ap, int Done, int Total) : RunProgress(RunId);

public sealed record SurfaceCalibrated(string RunId, int Ap, SurfaceCalibration Calibration) : RunProgress(RunId);

/// <param name="Patterns">Each AP's data pattern.</param>
public sealed record IntervalCompleted(string RunId, IntervalResult Interval, IReadOnlyList<Pattern> Patterns) : RunProgress(RunId);
