using Hil.Association;
using Hil.Association.Learning;
using Hil.Association.Probing;
using Hil.Bench.Procedures;
using Hil.Bench.Running;
using Hil.Bench.Store;

namespace Hil.Host.Settings;

/// <summary>
/// What a command's flags or a job's JSON ask of a run. Both become <see cref="RunSettings"/> here, and whatever is
/// null stays as the bench file has it. Each property has the meaning of the setting with its name.
/// </summary>
internal sealed record RunOverrides
{
    public RunKind? Kind { get; init; }

    public string? Procedure { get; init; }

    public string? Name { get; init; }

    public IReadOnlyList<int>? Aps { get; init; }

    public string? Gate { get; init; }

    public string? CalibrationRun { get; init; }

    public double? AccuracyDb { get; init; }

    /// <summary>The text of the procedure's options, by name. A null text is an option that was not given.</summary>
    public IEnumerable<(string Name, string? Text)> Options { get; init; } = [];

    public IEnumerable<PatternBatch>? Patterns { get; init; }

    public string? OutputPath { get; init; }

    public AssociationOptions? Association { get; init; }

    public ProbeKind? Probe { get; init; }

    public int? Intervals { get; init; }

    public bool? Calibrate { get; init; }

    public bool? IgnoreCalibration { get; init; }

    public bool? Compare { get; init; }

    public bool? Locate { get; init; }

    public bool? RealTime { get; init; }

    public DesignBasis? DesignOn { get; init; }

    public int? FieldCaptures { get; init; }

    public double? HoldSeconds { get; init; }

    public RunSettings ApplyTo(RunSettings defaults) =>
        defaults with
        {
            Kind = Kind ?? defaults.Kind,
            Procedure = Procedure ?? defaults.Procedure,
            Name = Name ?? defaults.Name,
            Aps = Aps ?? defaults.Aps,
            Gate = Gate ?? defaults.Gate,
            CalibrationRun = CalibrationRun ?? defaults.CalibrationRun,
            AccuracyDb = AccuracyDb ?? defaults.AccuracyDb,
            Options = Options
                .Where(option => option.Text is not null)
                .ToDictionary(option => option.Name, option => option.Text!),
            Patterns = Patterns ?? defaults.Patterns,
            OutputPath = OutputPath ?? defaults.OutputPath,
            Association = Association ?? defaults.Association,
            Probe = Probe ?? defaults.Probe,
            Intervals = Intervals ?? defaults.Intervals,
            Calibrate = Calibrate ?? defaults.Calibrate,
            IgnoreCalibration = IgnoreCalibration ?? defaults.IgnoreCalibration,
            Compare = Compare ?? defaults.Compare,
            Locate = Locate ?? defaults.Locate,
            RealTime = RealTime ?? defaults.RealTime,
            DesignOn = DesignOn ?? defaults.DesignOn,
            FieldCaptures = FieldCaptures ?? defaults.FieldCaptures,
            Hold = HoldSeconds is { } seconds ? TimeSpan.FromSeconds(seconds) : defaults.Hold,
        };
}
