using System.Text.Json.Serialization;
using Hil.Association.Learning;
using Hil.Association.Patterns;
using Hil.Association.Rules;
using Hil.Bench.Flights;
using Hil.Bench.Jobs;
using Hil.Bench.Store;
using Hil.Host.Reports;

namespace Hil.Host.Service.Api;

// The bodies of the HTTP API. Lengths are in metres, times in seconds, rates in bit/s/Hz.

/// <summary>Nothing here can name a file or a device. What is left out is as in the bench file.</summary>
/// <param name="Resume">The id of an interrupted run to continue, in place of everything else.</param>
[JsonUnmappedMemberHandling(JsonUnmappedMemberHandling.Disallow)]
internal sealed record JobRequest(
    RunKind? Kind = null,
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
    DesignBasis? DesignOn = null
);

internal sealed record ApView(
    string Name,
    double[] Position,
    int Columns,
    int Rows,
    int HighestLevel,
    bool Simulated,
    ElementRaster? Raster
);

internal sealed record UavView(double[] Position, double[] Velocity);

internal sealed record BenchView(string Name, double Duration, ApView[] Aps, UavView[] Uavs);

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
    long CalibrationVersion
);

internal sealed record RunView(
    RunSummary Run,
    IReadOnlyList<DeviceRecord> Devices,
    IReadOnlyList<RunNote> Notes,
    int Intervals
);

/// <param name="NotReached">The devices that could not be made safe.</param>
internal sealed record StopView(IReadOnlyList<string> NotReached);

[JsonUnmappedMemberHandling(JsonUnmappedMemberHandling.Disallow)]
internal sealed record PatternBody(int[] Levels);

/// <param name="Unit">dB for a network analyser's S21, dBm for any other receiver.</param>
internal sealed record ReadingView(double Level, string Unit, double? PhaseDeg);

/// <param name="GainDb">
/// Size x size over the direction cosines, row by row from v = -1; null beyond the horizon.
/// </param>
internal sealed record BeamView(int Size, double?[] GainDb, bool Calibrated);

/// <param name="GainDb">Each element's coefficient against the nominal one; null at a faulty element.</param>
internal sealed record CalibrationView(
    string Model,
    double? ValidationNmseDb,
    int[] FaultyElements,
    double?[] GainDb,
    double?[] PhaseDeg
);
