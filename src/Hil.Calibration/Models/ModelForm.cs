using System.Collections.Immutable;
using Hil.Calibration.Models.Couplings;
using Hil.Calibration.Ranges;
using Hil.Core.Responses;
using static System.FormattableString;

namespace Hil.Calibration.Models;

/// <summary>
/// Which effects a model has, beyond the feeder, the level curve, the leakage and the element pattern that all have.
/// </summary>
internal sealed record ModelForm(int CurveNodes)
{
    /// <summary>In <see cref="HeldLevels"/>, an element that neither passes nor re-radiates anything.</summary>
    public const int Dead = -1;

    public CouplingForm? Coupling { get; init; }

    /// <summary>Whether each measured direction has a complex gain of its own.</summary>
    public bool DirectionGains { get; init; }

    /// <summary>Whether each measured direction has a leakage of its own.</summary>
    public bool DirectionLeakage { get; init; }

    /// <summary>Whether the bench's gain wanders slowly from the first reading to the last.</summary>
    public bool Drift { get; init; }

    /// <summary>The ways in which each element's level curve may differ from the shared one.</summary>
    public ImmutableList<CurveMode> Modes { get; init; } = [];

    /// <summary>The elements that ignore their level, with the level that they stay at.</summary>
    public ImmutableSortedDictionary<int, int> HeldLevels { get; init; } = ImmutableSortedDictionary<int, int>.Empty;

    /// <summary>
    /// Whether radiators that share a control have weights of their own, instead of the nominal surface's.
    /// </summary>
    public bool Subarrays { get; init; }

    /// <summary>The errors of the antenna range that are fitted.</summary>
    public ImmutableSortedSet<RangeTerm> Range { get; init; } = [];

    /// <summary>The effects of the supply and the receiver that are fitted.</summary>
    public ImmutableSortedSet<BenchTerm> Bench { get; init; } = [];

    /// <summary>Whether the coupling depends on the pattern, because elements re-radiate what they pass.</summary>
    public bool IsLoaded => Coupling?.Kind == CouplingKind.PatternDependent;

    public override string ToString()
    {
        var modes = string.Join(", ", Modes.Select(mode => mode.Name));
        string?[] parts =
        [
            "element gains",
            CurveNodes > 2 ? Invariant($"level curve of {CurveNodes} points") : null,
            Modes.IsEmpty ? null : $"{modes} per element",
            Coupling?.ToString(),
            DirectionGains ? "gain per direction" : null,
            DirectionLeakage ? "leakage per direction" : null,
            Drift ? "drift" : null,
            Subarrays ? "gain per radiator" : null,
            Range.IsEmpty ? null : $"range geometry ({Counted(Range.Count, "term")})",
            .. Bench.Select(term => term.Describe()),
            HeldLevels.IsEmpty ? null : Counted(HeldLevels.Count, "unresponsive element"),
        ];
        return string.Join(" + ", parts.OfType<string>());
    }

    private static string Counted(int count, string noun) => Invariant($"{count} {noun}{(count == 1 ? "" : "s")}");
}
