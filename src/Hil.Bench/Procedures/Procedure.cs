using Hil.Bench.Calibrating;
using Hil.Bench.Files;
using Hil.Bench.Procedures.Reports;
using Hil.Bench.Running;
using Hil.Bench.Store;
using Hil.Calibration.Results;
using Hil.Core.Input;

namespace Hil.Bench.Procedures;

/// <summary>
/// Something that a bench can do. Once it is in a <see cref="ProcedureRegistry"/> it is recorded, can be resumed, ends
/// safe, and has a command, a job and a report. Derive your own from <see cref="SurfaceProcedure"/>.
/// </summary>
public abstract class Procedure
{
    /// <summary>Its command and the kind of its jobs: up to 40 small letters, digits and hyphens.</summary>
    public abstract string Name { get; }

    /// <summary>One sentence, for the help and the dashboard.</summary>
    public abstract string Description { get; }

    /// <summary>What it can be told. Each becomes an option of its command and a field of its form.</summary>
    public virtual IReadOnlyList<ProcedureOption> Options => [];

    /// <summary>Whether it needs a list of patterns from the user.</summary>
    public virtual bool TakesPatterns => false;

    internal virtual RunKind Kind => RunKind.Other;

    /// <summary>
    /// The results of a run, finished or not, from the store alone. Null where the host has a page of its own.
    /// </summary>
    public virtual ProcedureReport? Report(StoredRun run) => null;

    /// <summary>Refuses what can be refused before any device is opened.</summary>
    internal virtual void Validate(RunSettings settings, BenchFile bench)
    {
        settings.Validate(bench);
        var names = Options.Select(option => option.Name).ToArray();
        if (settings.Options.Keys.Except(names).FirstOrDefault() is { } unknown)
        {
            var known = names.Length == 0 ? "none" : string.Join(", ", names);
            throw new InputException($"{Name} has no option {UserText.Quote(unknown)}; it has {known}.");
        }

        var hasPatterns = settings.Patterns is not null;
        if (TakesPatterns != hasPatterns)
        {
            throw new InputException(
                TakesPatterns ? $"{Name} needs a list of patterns." : $"{Name} takes no list of patterns."
            );
        }
    }

    internal virtual bool UsesCalibrations(RunSettings settings) => !settings.IgnoreCalibration;

    /// <summary>The calibrations that a run starts with, by AP, unless its caller has chosen them.</summary>
    internal virtual Dictionary<int, SurfaceCalibration> ChooseCalibrations(
        CalibrationChoice choice,
        RunSettings settings
    ) => settings.CalibrationRun is { } id ? choice.Named(id) : choice.Default();

    /// <summary>Refuses what the open devices cannot do. Nothing is sent to them.</summary>
    internal abstract void Check(RunRequest request);

    internal abstract Task PerformAsync(RunContext context, CancellationToken cancellationToken);
}
