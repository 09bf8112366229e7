using System.Text.Json;
using System.Text.Json.Serialization;
using Hil.Association.Learning;
using Hil.Association.Patterns;
using Hil.Association.Rules;
using Hil.Bench.Flights;
using Hil.Bench.Jobs;
using Hil.Bench.Procedures;
using Hil.Bench.Procedures.Reports;
using Hil.Bench.Store;
using Hil.Host.Runs;
using Hil.Reports.Charts;

namespace Hil.Host.Service.Api;

// The bodies of the HTTP API. Lengths are in metres, times in seconds, rates in bit/s/Hz.

/// <summary>Nothing here can name a file or a device. What is left out is as in the bench file.</summary>
/// <param name="Resume">The id of an interrupted run to continue, in place of everything else.</param>
[JsonUnmappedMemberHandling(JsonUnmappedMemberHandling.Disallow)]
internal sealed record JobRequest(
    string? Kind = null,
    string? Name = null,
    AssociationRule? Rule = null,
    PatternMethod? Patterns = null,
    double? Fairness = null,
    int? Intervals = null,
    bool? RealTime = null,
    bool? Locate = null,
    bool? Compare = null,
    double? AccuracyDb = null,
    string? Resume = null,
    DesignBasis? DesignOn = null,
    int? Ap = null,
    string? Gate = null,
    Dictionary<string, JsonElement>? Options = null,
    int? PatternList = null
);

/// <summary>One AP and its surface.</summary>
/// <param name="Raster">
/// For elements that form no grid: which one each pixel shows, row by row from the lowest y; null between radiators.
/// </param>
internal sealed record ApView(
    string Name,
    double[] Position,
    int Columns,
    int Rows,
    int HighestLevel,
    bool Simulated,
    ElementRaster? Raster,
    double FrequencyHz
);

/// <summary>A UAV's place at the start of the flight, and its velocity.</summary>
internal sealed record UavView(double[] Position, double[] Velocity);

/// <summary>The APs and the flight plan.</summary>
internal sealed record BenchView(string Name, double Duration, ApView[] Aps, UavView[] Uavs);

/// <summary>The readings done of one AP's calibration, and its error once it is fitted.</summary>
internal sealed record CalibrationProgress(int Ap, int Done, int Total, double? ValidationNmseDb);

/// <summary>
/// All that changes while the service runs. A version rises when what it names should be fetched again.
/// </summary>
internal sealed record StateView(
    IReadOnlyList<Job> Jobs,
    int SilentDevices,
    string? RunId,
    IntervalResult? Interval,
    IReadOnlyList<RatePoint> Rates,
    IReadOnlyList<CalibrationProgress> Calibrations,
    long PatternVersion,
    long CalibrationVersion,
    bool RfOn,
    JobProgress? Progress
);

/// <summary>The readings done of the running job.</summary>
/// <param name="Total">0 when it is not known.</param>
internal sealed record JobProgress(string RunId, long Done, long Total, double? SecondsLeft);

/// <summary>A kind of job, with its options.</summary>
/// <param name="OnOneSurface">False for the loop, a calibration and a check, which take every AP.</param>
internal sealed record ProcedureView(
    string Name,
    string Description,
    bool OnOneSurface,
    bool TakesPatterns,
    IReadOnlyList<ProcedureOption> Options
)
{
    public static ProcedureView Of(Procedure procedure) =>
        new(
            procedure.Name,
            procedure.Description,
            procedure is SurfaceProcedure,
            procedure.TakesPatterns,
            procedure.Options
        );
}

/// <summary>An uploaded pattern file, which a job names by its id.</summary>
internal sealed record PatternListView(int Id, int Count, int[] FirstLevels, string[] Notes);

/// <summary>A figure as SVG.</summary>
internal sealed record FigureView(string Caption, string Svg);

/// <summary>What a procedure found.</summary>
internal sealed record ResultView(
    IReadOnlyList<string> Sentences,
    string[] Warnings,
    IReadOnlyList<ReportTable> Tables,
    FigureView[] Figures,
    object? Result
);

/// <summary>A run's status, devices and notes.</summary>
internal sealed record RunView(
    RunLine Run,
    IReadOnlyList<DeviceRecord> Devices,
    IReadOnlyList<RunNote> Notes,
    int Intervals
);

/// <summary>The outcome of stopping the bench.</summary>
/// <param name="NotReached">The devices that could not be made safe.</param>
internal sealed record StopView(IReadOnlyList<string> NotReached);
