using System.Collections.ObjectModel;
using System.Text.Json.Serialization;
using Hil.Association;
using Hil.Association.Estimation;
using Hil.Association.Learning;
using Hil.Association.Patterns;
using Hil.Association.Probing;
using Hil.Bench.Files;
using Hil.Bench.Measuring;
using Hil.Bench.Procedures;
using Hil.Bench.Store;
using Hil.Calibration.Gating;
using Hil.Core.Input;
using Hil.Core.Scenarios;
using static System.FormattableString;

namespace Hil.Bench.Running;

/// <summary>What one run does. Start from <see cref="BenchFile.Settings"/> and change what differs.</summary>
public sealed record RunSettings
{
    /// <summary>The most characters in a run's name.</summary>
    public const int MaxNameLength = 200;

    /// <summary>The most intervals in a run.</summary>
    public const int MaxIntervals = 1_000_000;
    internal const double MaxHoldSeconds = 3600;

    private const int MinSweepCaptures = 4;
    private const int MaxSweepCaptures = 256;
    private const double MinAccuracyDb = -100;
    private const double MaxAccuracyDb = -3;

    /// <summary>Which of the built-in procedures to run, where no procedure is named.</summary>
    public RunKind Kind { get; init; }

    /// <summary>The name of a registered procedure, which takes the place of <see cref="Kind"/>.</summary>
    public string? Procedure { get; init; }

    /// <summary>The text of that procedure's options, by name.</summary>
    public IReadOnlyDictionary<string, string> Options { get; init; } = ReadOnlyDictionary<string, string>.Empty;

    /// <summary>For a procedure that takes patterns. They are read more than once, and kept with the run.</summary>
    [JsonIgnore]
    public IEnumerable<PatternBatch>? Patterns { get; init; }

    /// <summary>
    /// A time gate as <see cref="TimeGate.Parse"/> reads it, or <c>none</c>. Default: the bench file's.
    /// </summary>
    public string? Gate { get; init; }

    /// <summary>The file that the command line was asked to write, so that its resume writes it too.</summary>
    [JsonInclude]
    internal string? OutputPath { get; init; }

    internal string ProcedureName => Procedure ?? EnumWords.Of(Kind);

    /// <summary>For people. Default: the bench's name.</summary>
    public string? Name { get; init; }

    /// <summary>How serving sets and patterns are chosen.</summary>
    public AssociationOptions Association { get; init; } = new();

    /// <summary>
    /// Takes the place of the association options' probe. Default: a codebook on a calibrated surface or for joint
    /// design, otherwise the paper's.
    /// </summary>
    public ProbeKind? Probe { get; init; }

    /// <summary>How many intervals the flight is cut into. Default: the scenario's.</summary>
    public int? Intervals { get; init; }

    /// <summary>Before the loop, calibrate each surface that has no calibration.</summary>
    public bool Calibrate { get; init; }

    /// <summary>Use no calibration, stored or new.</summary>
    public bool IgnoreCalibration { get; init; }

    /// <summary>
    /// A run in the store whose calibrations take the place of the bench file's, or <c>latest</c> for the newest that
    /// was measured on each device.
    /// </summary>
    public string? CalibrationRun { get; init; }

    /// <summary>Run every interval a second time on the nominal model, to show what calibration gains.</summary>
    public bool Compare { get; init; }

    /// <summary>Start no interval before its time in the flight.</summary>
    public bool RealTime { get; init; }

    /// <summary>Estimate the directions from a sweep of patterns instead of taking them from the flight plan.</summary>
    public bool Locate { get; init; }

    /// <summary>
    /// The captures in that sweep, from 4 to 256. A power receiver, and any in flight, takes twice as many.
    /// </summary>
    public int SweepCaptures { get; init; } = ArrivalEstimator.SweepLength;

    /// <summary>What joint design takes the channel to be. Default: each AP finds out from its probes.</summary>
    public DesignBasis DesignOn { get; init; }

    /// <summary>The captures in a sweep of the field, from 4 to 1200. Default: as many as the surface needs.</summary>
    public int? FieldCaptures { get; init; }

    /// <summary>
    /// How long after the probe the patterns must hold. With 0, joint design in flight takes the interval.
    /// </summary>
    public TimeSpan Hold { get; init; }

    /// <summary>The APs to calibrate or check. Default: all.</summary>
    public IReadOnlyList<int> Aps { get; init; } = [];

    /// <summary>
    /// Stop calibrating at this prediction error, from -100 to -3 dB. Default: the bench file's, or the whole plan.
    /// </summary>
    public double? AccuracyDb { get; init; }

    /// <summary>What patterns are designed on in effect. Every method but joint design uses the flight plan.</summary>
    internal DesignBasis Basis => Association.Patterns == PatternMethod.Joint ? DesignOn : DesignBasis.Plan;

    /// <summary>What a stored run was asked to do.</summary>
    public static RunSettings Of(StoredRun run) => StoredJson.Read<RunSettings>(run.SettingsJson());

    internal static RunSettings Read(TomlSection root, AssociationOptions association)
    {
        var table = root.Section("run");
        return new RunSettings
        {
            Association = association,
            Probe = root.Section("association")["probe"] is null ? null : association.Probe,
            Calibrate = table["calibrate"]?.Flag() ?? false,
            Compare = table["compare"]?.Flag() ?? false,
            RealTime = table["real_time"]?.Flag() ?? false,
            Locate = table["locate"]?.Flag() ?? false,
            SweepCaptures = table["sweep_captures"]?.Integer(MinSweepCaptures, MaxSweepCaptures)
                ?? ArrivalEstimator.SweepLength,
            DesignOn = table["design_on"]?.Choice<DesignBasis>() ?? DesignBasis.Auto,
            FieldCaptures = table["field_captures"]?.Integer(FieldSweep.MinLength, FieldSweep.MaxLength),
            Hold = TimeSpan.FromSeconds(table["hold"]?.Quantity(Dimension.Time, 0, MaxHoldSeconds) ?? 0),
        };
    }

    /// <summary>
    /// The captures that find the directions; 0 unless asked to locate. Magnitudes alone need twice as many, and so do
    /// moving UAVs, whose phases turn from one capture to the next.
    /// </summary>
    /// <param name="uavsMove">Whether the UAVs go on flying while the station captures.</param>
    internal int LocatingCaptures(Scenario plan, bool hasPhase, bool uavsMove)
    {
        var phasesHold = hasPhase && (!uavsMove || plan.Uavs.All(uav => uav.IsStill));
        var captures = phasesHold ? SweepCaptures : 2 * SweepCaptures;
        return Locate ? captures : 0;
    }

    internal void Validate(BenchFile bench)
    {
        Association.Validate();
        if (FindFault(bench.Scenario.AccessPoints.Count) is { } fault)
        {
            throw new InputException(fault);
        }

        // Only to refuse a gate that cannot be read or swept.
        GateSettings.Of(bench, Gate);
    }

    /// <summary>The message for the first setting that is not allowed; null if all are.</summary>
    private string? FindFault(int apCount)
    {
        if (Name?.Length > MaxNameLength)
        {
            return Invariant($"The run's name has {Name.Length} characters; at most {MaxNameLength} are allowed.");
        }

        if (Intervals is < 1 or > MaxIntervals)
        {
            return Invariant($"The number of intervals is {Intervals}; it must be from 1 to {MaxIntervals}.");
        }

        if (SweepCaptures is < MinSweepCaptures or > MaxSweepCaptures)
        {
            return Invariant($"The sweep has {SweepCaptures} captures; ")
                + Invariant($"it must have from {MinSweepCaptures} to {MaxSweepCaptures}.");
        }

        if (FieldCaptures is < FieldSweep.MinLength or > FieldSweep.MaxLength)
        {
            return Invariant($"The field's sweep has {FieldCaptures} captures; ")
                + Invariant($"it must have from {FieldSweep.MinLength} to {FieldSweep.MaxLength}.");
        }

        if (AccuracyDb is { } db and not (>= MinAccuracyDb and <= MaxAccuracyDb))
        {
            return Invariant($"The accuracy is {db} dB; it must be from {MinAccuracyDb} to {MaxAccuracyDb} dB.");
        }

        if (Hold < TimeSpan.Zero)
        {
            return Invariant($"The hold is {Hold.TotalSeconds} s; it must be 0 or more.");
        }

        if (Locate && Hold > TimeSpan.Zero)
        {
            return "hold follows the flight plan, which locate does without; use only one of them.";
        }

        if (Aps.Where(ap => ap < 0 || ap >= apCount).ToArray() is [var unknown, ..])
        {
            return Invariant($"AP {unknown} was asked for; the bench has APs 0 to {apCount - 1}.");
        }

        return null;
    }
}
