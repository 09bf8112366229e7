using Hil.Association.Patterns;
using Hil.Association.Probing;
using Hil.Association.Rules;
using Hil.Core.Input;
using static System.FormattableString;

namespace Hil.Association;

/// <summary>How an interval is decided. The defaults are the paper's Algorithm 1.</summary>
public sealed record AssociationOptions
{
    internal const double MaxFairness = 100;
    internal const double MaxHysteresisDb = 60;
    internal const double MaxMinGain = 100;
    internal const double MaxDeadlineSeconds = 3600;

    /// <summary>How each UAV's serving APs are chosen. Joint design starts from this choice.</summary>
    public AssociationRule Rule { get; init; }

    /// <summary>How the data patterns are designed.</summary>
    public PatternMethod Patterns { get; init; }

    /// <summary>Whether the rule's serving sets are then searched for a higher sum rate.</summary>
    public Refinement Refine { get; init; }

    /// <summary>The patterns under which scores are taken, at APs that have no measured probes.</summary>
    public ProbeKind Probe { get; init; }

    /// <summary>
    /// Alpha of joint design's utility, from 0 to 100: 0 is the sum rate, 1 proportional fairness, and more favours the
    /// weakest UAV.
    /// </summary>
    public double Fairness { get; init; } = 4;

    /// <summary>How much better an AP must be to replace one that serves already, from 0 to 60 dB.</summary>
    public double HysteresisDb { get; init; }

    /// <summary>
    /// A serving set stops growing, from M APs on, when the next AP would add less than this, in bit/s/Hz. 0 keeps all
    /// J.
    /// </summary>
    public double MinGain { get; init; }

    /// <summary>The most UAVs on one AP under CAPA and CLSF. Default: 1.5 times the mean load, rounded up.</summary>
    public int? LoadCap { get; init; }

    /// <summary>
    /// Joint design and refinement return their best so far after this long. Without it the result is repeatable.
    /// </summary>
    public TimeSpan? Deadline { get; init; }

    /// <summary>Takes the place of <see cref="Rule"/>.</summary>
    public IAssociationRule? CustomRule { get; init; }

    /// <summary>Takes the place of the paper's patterns. Joint design starts from it.</summary>
    public IPatternDesigner? CustomPatterns { get; init; }

    /// <summary>The most threads to use; by default one for each core. The result does not depend on it.</summary>
    public int Threads { get; init; } = Environment.ProcessorCount;

    /// <summary>The clock of <see cref="Deadline"/>.</summary>
    public TimeProvider Clock { get; init; } = TimeProvider.System;

    /// <summary>Reads the <c>[association]</c> table of a scenario or bench file.</summary>
    internal static AssociationOptions Read(TomlSection root)
    {
        var table = root.Section("association");
        var paper = new AssociationOptions();
        return new AssociationOptions
        {
            Rule = table["rule"]?.Choice<AssociationRule>() ?? paper.Rule,
            Patterns = table["patterns"]?.Choice<PatternMethod>() ?? paper.Patterns,
            Refine = table["refine"]?.Choice<Refinement>() ?? paper.Refine,
            Probe = table["probe"]?.Choice<ProbeKind>() ?? paper.Probe,
            Fairness = table["fairness"]?.Number(0, MaxFairness) ?? paper.Fairness,
            HysteresisDb = table["hysteresis_db"]?.Quantity(Dimension.Decibels, 0, MaxHysteresisDb)
                ?? paper.HysteresisDb,
            MinGain = table["min_gain"]?.Number(0, MaxMinGain) ?? paper.MinGain,
            LoadCap = table["load_cap"]?.Integer(1, int.MaxValue),
            Deadline = table["deadline"] is { } deadline
                ? TimeSpan.FromSeconds(deadline.Quantity(Dimension.Time, 0, MaxDeadlineSeconds))
                : null,
        };
    }

    internal void Validate()
    {
        RequireRange("fairness", Fairness, 0, MaxFairness);
        RequireRange("hysteresis in dB", HysteresisDb, 0, MaxHysteresisDb);
        RequireRange("minimum gain", MinGain, 0, MaxMinGain);
        RequireRange("load cap", LoadCap ?? 1, 1, int.MaxValue);
        RequireRange("deadline in seconds", Deadline?.TotalSeconds ?? 0, 0, MaxDeadlineSeconds);
        RequireRange("number of threads", Threads, 1, int.MaxValue);
    }

    private static void RequireRange(string name, double value, double min, double max)
    {
        if (!(value >= min && value <= max))
        {
            throw new InputException(Invariant($"The {name} is {value}; it must be from {min} to {max}."));
        }
    }
}
