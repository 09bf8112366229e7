using System.Collections.Immutable;
using Hil.Core.Responses;
using static System.FormattableString;

namespace Hil.Calibration.Models;

/// <summary>Which effects a model has, beyond the feeder, the level curve, the leakage and the element pattern that all have.</summary>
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
                Held.IsEmpty ? null : Invariant($"{Held.Count} unresponsive element{(Held.Count == 1 ? "" : "s")}"),
            }.OfType<string>()
        );
}
