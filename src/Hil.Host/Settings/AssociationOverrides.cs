using Hil.Association;
using Hil.Association.Patterns;
using Hil.Association.Probing;
using Hil.Association.Rules;

namespace Hil.Host.Settings;

/// <summary>
/// What a command's flags or a job's JSON ask of the association. Whatever is null stays as the file has it.
/// </summary>
internal sealed record AssociationOverrides
{
    public AssociationRule? Rule { get; init; }

    public PatternMethod? Patterns { get; init; }

    public Refinement? Refine { get; init; }

    public ProbeKind? Probe { get; init; }

    public double? Fairness { get; init; }

    public double? HysteresisDb { get; init; }

    public double? MinGain { get; init; }

    public double? DeadlineSeconds { get; init; }

    public AssociationOptions ApplyTo(AssociationOptions defaults) =>
        defaults with
        {
            Rule = Rule ?? defaults.Rule,
            Patterns = Patterns ?? defaults.Patterns,
            Refine = Refine ?? defaults.Refine,
            Probe = Probe ?? defaults.Probe,
            Fairness = Fairness ?? defaults.Fairness,
            HysteresisDb = HysteresisDb ?? defaults.HysteresisDb,
            MinGain = MinGain ?? defaults.MinGain,
            Deadline = DeadlineSeconds is { } seconds ? TimeSpan.FromSeconds(seconds) : defaults.Deadline,
        };
}
