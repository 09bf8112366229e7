using System.Numerics;

namespace Hil.Calibration.Models;

/// <summary>Where each part of a model lies in its vector of complex unknowns.</summary>
internal sealed class ModelLayout
{
    public const int Leakage = 0;

    /// <param name="curve">The shared curve at every level, which shapes the modes.</param>
    public ModelLayout(FitData data, ModelForm form, Complex[] curve)
    {
        (Data, Form) = (data, form);
        CurveBasis = new CurveBasis(data.Levels[0], data.Levels[^1], form.CurveNodes);
        CouplingBasis = form.Coupling is null ? null : new CouplingBasis(data.Surface, form.Coupling);
        ModeShapes = [.. form.Modes.Select(mode => mode.Shape(curve))];
        Held = [.. Enumerable.Range(0, data.Elements).Select(n => form.Held.TryGetValue(n, out var level) ? level : (int?)null)];
        Feeder = Take(data.Elements);
        Curve = Take(form.CurveNodes);
        Exponent = Take(1).Start.Value;
        Coupling = Take(CouplingBasis?.Count ?? 0);
        Modes = [.. form.Modes.Select(_ => Take(data.Elements))];
        LogGains = Take(form.DirectionGains ? data.Directions.Length : 0);
        Leakages = Take(form.DirectionLeakage ? data.Directions.Length : 0);
        LogPhasors = Take(data.GroupCount - 1);
        Drift = Take(form.Drift ? Math.Clamp(data.Count / 50, 2, 24) : 0);
    }

    public FitData Data { get; }

    public ModelForm Form { get; }

    public CurveBasis CurveBasis { get; }

    public CouplingBasis? CouplingBasis { get; }

    public Complex[][] ModeShapes { get; }

    /// <summary><see cref="ModelForm.Held"/>, by element.</summary>
    public int?[] Held { get; }

    public int Count { get; private set; } = Leakage + 1;

    public Range Feeder { get; }

    public Range Curve { get; }

    public int Exponent { get; }

    public Range Coupling { get; }

    public Range[] Modes { get; }

    public Range LogGains { get; }

    public Range Leakages { get; }

    /// <summary>j times the phase of each phase group after the first.</summary>
    public Range LogPhasors { get; }

    /// <summary>The change in the logarithm of the bench's gain over each equal stretch of the readings.</summary>
    public Range Drift { get; }

    public static IEnumerable<int> Indices(Range part) => Enumerable.Range(part.Start.Value, part.End.Value - part.Start.Value);

    private Range Take(int length) => Count..(Count += length);
}
