using System.CommandLine;
using Hil.Association;
using Hil.Association.Patterns;
using Hil.Association.Probing;
using Hil.Association.Rules;
using Hil.Bench.Running;
using Hil.Core.Input;
using Hil.Host.CommandLine;
using Hil.Host.Settings;

namespace Hil.Host.Association;

/// <summary>The options that override a file's <c>[association]</c> table, for every command that associates.</summary>
internal sealed class AssociationArguments
{
    private readonly Option<AssociationRule?> _rule = CheckedOption.Choice<AssociationRule>(
        "--rule",
        "How serving APs are chosen. Default: score."
    );
    private readonly Option<PatternMethod?> _patterns = CheckedOption.Choice<PatternMethod>(
        "--patterns",
        "How data patterns are designed. Default: paper."
    );
    private readonly Option<Refinement?> _refine = CheckedOption.Choice<Refinement>(
        "--refine",
        "Search serving sets for a higher sum rate. Default: none."
    );
    private readonly Option<ProbeKind?> _probe = CheckedOption.Choice<ProbeKind>(
        "--probe",
        "The pattern under which scores are taken."
    );
    private readonly Option<double?> _fairness = CheckedOption.Number(
        "--fairness",
        "A",
        "Joint design's alpha: 0 is the sum rate, more favours weak UAVs. Default: 4.",
        0,
        AssociationOptions.MaxFairness
    );
    private readonly Option<double?> _hysteresis = CheckedOption.Number(
        "--hysteresis",
        "DB",
        "How much better an AP must be to replace a serving one. Default: 0.",
        0,
        AssociationOptions.MaxHysteresisDb,
        Dimension.Decibels
    );
    private readonly Option<double?> _minGain = CheckedOption.Number(
        "--min-gain",
        "RATE",
        "Stop adding APs to a set when the next adds less than this, in bit/s/Hz.",
        0,
        AssociationOptions.MaxMinGain
    );
    private readonly Option<double?> _deadline = CheckedOption.Number(
        "--deadline",
        "TIME",
        "Joint design and refinement return their best after this long, such as 100ms.",
        0,
        AssociationOptions.MaxDeadlineSeconds,
        Dimension.Time
    );

    /// <param name="overTime">
    /// False leaves out the hysteresis and the deadline, for a command that has no use for them.
    /// </param>
    public AssociationArguments(Command command, bool overTime = true)
    {
        Array.ForEach<Option>([_rule, _patterns, _fairness, _refine, _probe, _minGain], command.Add);
        Array.ForEach<Option>(overTime ? [_hysteresis, _deadline] : [], command.Add);
    }

    /// <summary>In seconds.</summary>
    public static Option<double?> Hold(string description) =>
        CheckedOption.Number("--hold", "TIME", description, 0, RunSettings.MaxHoldSeconds, Dimension.Time);

    /// <summary><paramref name="options"/> with whatever the command line sets.</summary>
    public AssociationOptions Override(AssociationOptions options, ParseResult arguments) =>
        new AssociationOverrides
        {
            Rule = arguments.GetValue(_rule),
            Patterns = arguments.GetValue(_patterns),
            Refine = arguments.GetValue(_refine),
            Probe = arguments.GetValue(_probe),
            Fairness = arguments.GetValue(_fairness),
            HysteresisDb = arguments.GetValue(_hysteresis),
            MinGain = arguments.GetValue(_minGain),
            DeadlineSeconds = arguments.GetValue(_deadline),
        }.ApplyTo(options);
}
