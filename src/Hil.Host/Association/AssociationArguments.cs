using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;
using System.Text.Json;
using Hil.Association;
using Hil.Association.Patterns;
using Hil.Association.Probing;
using Hil.Association.Rules;
using Hil.Core.Input;
using static System.FormattableString;

namespace Hil.Host.Association;

/// <summary>The options that override a file's <c>[association]</c> table, for every command that associates.</summary>
internal sealed class AssociationArguments
{
    private readonly Option<AssociationRule?> _rule = Choice<AssociationRule>("--rule", "How serving APs are chosen. Default: score.");
    private readonly Option<PatternMethod?> _patterns = Choice<PatternMethod>("--patterns", "How data patterns are designed. Default: paper.");
    private readonly Option<Refinement?> _refine = Choice<Refinement>("--refine", "Search serving sets for a higher sum rate. Default: none.");
    private readonly Option<ProbeKind?> _probe = Choice<ProbeKind>("--probe", "The pattern under which scores are taken.");
    private readonly Option<double?> _fairness = Number(
        "--fairness", "A", "Joint design's alpha: 0 is the sum rate, more favours weak UAVs. Default: 4.", AssociationOptions.MaxFairness);
    private readonly Option<double?> _hysteresis = Number(
        "--hysteresis", "DB", "How much better an AP must be to replace a serving one. Default: 0.", AssociationOptions.MaxHysteresisDb, Dimension.Decibels);
    private readonly Option<double?> _minGain = Number(
        "--min-gain", "RATE", "Stop adding APs to a set when the next adds less than this, in bit/s/Hz.", AssociationOptions.MaxMinGain);
    private readonly Option<double?> _deadline = Number(
        "--deadline", "TIME", "Joint design and refinement return their best after this long, such as 100ms.", AssociationOptions.MaxDeadlineSeconds, Dimension.Time);

    /// <param name="overTime">False leaves out the hysteresis and the deadline, for a command that has no use for them.</param>
    public AssociationArguments(Command command, bool overTime = true)
    {
        Array.ForEach<Option>([_rule, _patterns, _fairness, _refine, _probe, _minGain], command.Add);
        Array.ForEach<Option>(overTime ? [_hysteresis, _deadline] : [], command.Add);
    }

    /// <summary><paramref name="options"/> with whatever the command line sets.</summary>
    public AssociationOptions Override(AssociationOptions options, ParseResult arguments) => options with
    {
        Rule = arguments.GetValue(_rule) ?? options.Rule,
        Patterns = arguments.GetValue(_patterns) ?? options.Patterns,
        Refine = arguments.GetValue(_refine) ?? options.Refine,
        Probe = arguments.GetValue(_probe) ?? options.Probe,
        Fairness = arguments.GetValue(_fairness) ?? options.Fairness,
        HysteresisDb = arguments.GetValue(_hysteresis) ?? options.HysteresisDb,
        MinGain = arguments.GetValue(_minGain) ?? options.MinGain,
        Deadline = arguments.GetValue(_deadline) is { } seconds ? TimeSpan.FromSeconds(seconds) : options.Deadline,
    };

    /// <summary>A whole number from <paramref name="min"/> to <paramref name="max"/>.</summary>
    public static Option<int?> Count(string name, string description, int min, int max) =>
        Parsed<int>(name, "N", description, Invariant($"a whole number from {min} to {max}"), text =>
            int.TryParse(text, CultureInfo.InvariantCulture, out var count) && count >= min && count <= max ? count : null);

    /// <summary>An option whose text <paramref name="parse"/> reads, or refuses with null.</summary>
    public static Option<T?> Parsed<T>(string name, string helpName, string description, string allowed, Func<string, T?> parse)
        where T : struct
    {
        T? Parse(ArgumentResult result)
        {
            var value = parse(result.Tokens[0].Value);
            if (value is null)
            {
                result.AddError($"{name} is {UserText.Quote(result.Tokens[0].Value)}; it must be {allowed}.");
            }

            return value;
        }

        return new(name) { Description = description, HelpName = helpName, CustomParser = Parse };
    }

    private static Option<T?> Choice<T>(string name, string description)
        where T : struct, Enum
    {
        var choices = Enum.GetValues<T>().ToDictionary(value => JsonNamingPolicy.KebabCaseLower.ConvertName(value.ToString()), StringComparer.OrdinalIgnoreCase);
        var names = string.Join(", ", choices.Keys);
        return Parsed<T>(name, "NAME", $"{description} One of {names}.", "one of " + names, text => choices.TryGetValue(text, out var choice) ? choice : null);
    }

    private static Option<double?> Number(string name, string helpName, string description, double max, Dimension? dimension = null) =>
        Parsed<double>(name, helpName, description, Invariant($"from 0 to {max} {dimension?.BaseUnit}").TrimEnd(), text =>
            (dimension is not null ? dimension.TryParse(text, out var x) : double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out x))
            && x >= 0 && x <= max ? x : null);
}
