using System.Numerics;
using System.Runtime.CompilerServices;
using Hil.Calibration.Models.Couplings;
using Hil.Calibration.Ranges;

namespace Hil.Calibration.Models;

/// <summary>Where each part of a model lies in its vector of complex unknowns.</summary>
internal sealed class ModelLayout
{
    /// <summary>The index of the signal that reaches the port past the elements.</summary>
    public const int Leakage = 0;

    // Drift is piecewise linear, with one interval for this many readings. Chosen by judgement.
    private const int ReadingsPerDriftInterval = 50;
    private const int MostDriftIntervals = 24;

    private readonly Range[] _bench;

    /// <param name="curve">The shared curve at every level, which shapes the modes.</param>
    public ModelLayout(FitData data, ModelForm form, Complex[] curve)
    {
        Data = data;
        Form = form;
        CurveBasis = new CurveBasis(data.Levels[0], data.Levels[^1], form.CurveNodes);
        CouplingBasis = form.Coupling is null ? null : new CouplingBasis(data.Surface, data.PairBases, form.Coupling);

        // Two levels are just off and on, and shapes that do not follow the curve let a model keep its predictions as
        // it grows.
        var strongest = curve.Select(Complex.Abs).DefaultIfEmpty().Max();
        var shaping =
            data.Levels.Length == 2 ? Array.ConvertAll(curve, a => a.Magnitude >= strongest ? Complex.One : 0) : curve;
        ModeShapes = [.. form.Modes.Select(mode => mode.Shape(shaping))];
        HeldLevels =
        [
            .. Enumerable
                .Range(0, data.Elements)
                .Select(n => form.HeldLevels.TryGetValue(n, out var level) ? level : (int?)null),
        ];
        Feeder = Take(data.Elements);
        Curve = Take(form.CurveNodes);
        Exponent = Take(1).Start.Value;
        Coupling = Take(CouplingBasis?.Count ?? 0);
        Modes = [.. form.Modes.Select(_ => Take(data.Elements))];
        LogGains = Take(form.DirectionGains ? data.Directions.Length : 0);
        Leakages = Take(form.DirectionLeakage ? data.Directions.Length : 0);
        LogPhasors = Take(data.GroupCount - 1);
        Drift = Take(form.Drift ? Math.Clamp(data.Count / ReadingsPerDriftInterval, 2, MostDriftIntervals) : 0);
        Subarrays = Take(form.Subarrays ? data.Surface.Layout.RadiatorCount : 0);
        Crosstalk = Take(form.Range.Any(term => term.IsPhaseOnly()) ? 1 : 0);
        Geometry = Take(form.Range.Count);
        _bench =
        [
            .. Enum.GetValues<BenchTerm>().Select(term => Take(form.Bench.Contains(term) ? term.UnknownCount() : 0)),
        ];
    }

    public FitData Data { get; }

    public ModelForm Form { get; }

    public CurveBasis CurveBasis { get; }

    public CouplingBasis? CouplingBasis { get; }

    public Complex[][] ModeShapes { get; }

    /// <summary><see cref="ModelForm.HeldLevels"/>, by element.</summary>
    public int?[] HeldLevels { get; }

    /// <summary>The number of complex unknowns.</summary>
    public int Count { get; private set; } = Leakage + 1;

    /// <summary>Each element's coefficient g in the feed network.</summary>
    public Range Feeder { get; }

    /// <summary>The shared response at each node of the level curve.</summary>
    public Range Curve { get; }

    /// <summary>The index of q in the element pattern cos(theta)^q.</summary>
    public int Exponent { get; }

    public Range Coupling { get; }

    /// <summary>For each curve mode, each element's weight on it.</summary>
    public Range[] Modes { get; }

    /// <summary>The logarithm of each direction's own gain.</summary>
    public Range LogGains { get; }

    /// <summary>Each direction's own leakage.</summary>
    public Range Leakages { get; }

    /// <summary>j times the phase of each phase group after the first.</summary>
    public Range LogPhasors { get; }

    /// <summary>The change in the logarithm of the bench's gain over each equal interval of the readings.</summary>
    public Range Drift { get; }

    /// <summary>What is added to the nominal surface's weight of each radiator that shares a control.</summary>
    public Range Subarrays { get; }

    /// <summary>Leakage that passes the table by, and so does not turn with the surface's phase.</summary>
    public Range Crosstalk { get; }

    /// <summary><see cref="ModelForm.Range"/>, as real numbers.</summary>
    public Range Geometry { get; }

    /// <summary>
    /// Takes the mean out of a value for each element that is not held. What the elements' curves have in common
    /// belongs to the shared curve, and leaving it to both would make the fit ill-conditioned.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Centre(Span<Complex> values)
    {
        var mean = Complex.Zero;
        for (var n = 0; n < values.Length; n++)
        {
            mean += HeldLevels[n] is null ? values[n] : 0;
        }

        mean *= 1.0 / Math.Max(1, values.Length - Form.HeldLevels.Count);
        for (var n = 0; n < values.Length; n++)
        {
            values[n] = HeldLevels[n] is null ? values[n] - mean : 0;
        }
    }

    public int IndexOf(RangeTerm term) => Geometry.Start.Value + Form.Range.IndexOf(term);

    /// <summary>Empty when the model lacks the term.</summary>
    public Range Bench(BenchTerm term) => _bench[(int)term];

    public static IEnumerable<int> Indices(Range part) =>
        Enumerable.Range(part.Start.Value, part.End.Value - part.Start.Value);

    private Range Take(int length)
    {
        var start = Count;
        Count += length;
        return start..Count;
    }
}
