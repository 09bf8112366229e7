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
    /// <summary>In <see cref="Held"/>, an element that neither passes nor re-radiates anything.</summary>
    public const int Dead = -1;

    public CouplingForm? Coupling { get; init; }

    public bool DirectionGains { get; init; }

    public bool DirectionLeakage { get; init; }

    /// <summary>Whether the bench's gain wanders slowly from the first reading to the last.</summary>
    public bool Drift { get; init; }

    public ImmutableList<CurveMode> Modes { get; init; } = [];

    /// <summary>The elements that ignore their level, with the level that they stay at.</summary>
    public ImmutableSortedDictionary<int, int> Held { get; init; } = ImmutableSortedDictionary<int, int>.Empty;

    /// <summary>Whether radiators that share a control have weights of their own, instead of the drawing's.</summary>
    public bool Subarrays { get; init; }

    public ImmutableSortedSet<RangeTerm> Range { get; init; } = [];

    public ImmutableSortedSet<BenchTerm> Bench { get; init; } = [];

    public bool IsLoaded => Coupling?.Kind == CouplingKind.PatternDependent;

    public override string ToString() =>
        string.Join(
            " + ",
            new[]
            {
                "element gains",
                CurveNodes > 2 ? Invariant($"level curve of {CurveNodes} points") : null,
                Modes.IsEmpty ? null : $"{string.Join(", ", Modes.Select(mode => mode.Name))} per element",
                Coupling?.ToString(),
                DirectionGains ? "gain per direction" : null,
                DirectionLeakage ? "leakage per direction" : null,
                Drift ? "drift" : null,
                Subarrays ? "gain per radiator" : null,
                Range.IsEmpty ? null : Invariant($"range geometry ({Range.Count} term{(Range.Count == 1 ? "" : "s")})"),
                Bench.IsEmpty ? null : string.Join(" + ", Bench.Select(term => term.Describe())),
                Held.IsEmpty ? null : Invariant($"{Held.Count} unresponsive element{(Held.Count == 1 ? "" : "s")}"),
            }.OfType<string>()
        );
}
