using Hil.Bench.Flights;
using Hil.Calibration.Results;
using Hil.Core.Surfaces;

namespace Hil.Bench.Running;

/// <summary>
/// Something that a run has just committed. It is reported on the measuring thread, so handle it quickly.
/// </summary>
public abstract record RunProgress(string RunId);

/// <summary>The run has been recorded in the store, and measuring is about to begin.</summary>
public sealed record RunStarted(string RunId) : RunProgress(RunId);

/// <summary>A block of readings has been committed.</summary>
/// <param name="Done">Readings so far, of <paramref name="Total"/> planned.</param>
public sealed record BlockMeasured(string RunId, int Ap, int Done, int Total) : RunProgress(RunId);

/// <summary>An AP's calibration has been fitted and committed.</summary>
public sealed record SurfaceCalibrated(string RunId, int Ap, SurfaceCalibration Calibration) : RunProgress(RunId);

/// <summary>An interval of the flight has been measured and committed.</summary>
/// <param name="Patterns">Each AP's data pattern.</param>
public sealed record IntervalCompleted(string RunId, IntervalResult Interval, IReadOnlyList<Pattern> Patterns)
    : RunProgress(RunId);

/// <summary>A block of a <see cref="Procedures.SurfaceProcedure"/>.</summary>
/// <param name="Done">Readings so far, those before a resume included.</param>
/// <param name="Total">About how many there will be; 0 when the procedure has not said.</param>
public sealed record ReadingsTaken(string RunId, long Done, long Total) : RunProgress(RunId);
