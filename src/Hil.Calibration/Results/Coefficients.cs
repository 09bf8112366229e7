using System.Numerics;
using Hil.Core.Responses;
using Hil.Core.Surfaces;

namespace Hil.Calibration.Results;

/// <summary>The numbers of a fitted model, as a calibration file holds them.</summary>
/// <param name="LevelCurve">The response that the elements share, at evenly spaced drives.</param>
internal sealed record Coefficients(
    Complex[] Feeder,
    Complex[] LevelCurve,
    Coefficients.CurveMode[] CurveModes,
    Coefficients.HeldElement[] HeldElements,
    CouplingKind? CouplingKind,
    Coefficients.CouplingTerm[] Coupling,
    Complex Leakage,
    double CosineExponent,
    Coefficients.MeasuredDirection[] Directions
)
{
    public SurfaceResponse ToResponse(Surface surface)
    {
        var shared = new LevelCurve(LevelCurve);
        var curves = Enumerable.Range(0, Feeder.Length).Select(n => CurveModes.Length == 0 ? shared : OwnCurve(n)).ToArray();
        Array.ForEach(HeldElements, held => curves[held.Element] = Core.Responses.LevelCurve.Constant(held.Response));
        var terms = Coupling.ToDictionary(term => (term.Dx, term.Dy), term => term.Value);
        return new SurfaceResponse(surface, Feeder, curves)
        {
            Coupling = CouplingKind is { } kind ? new MutualCoupling(surface, kind, (dx, dy) => terms.GetValueOrDefault((dx, dy))) : null,
            Leakage = Leakage,
            CosineExponent = CosineExponent,
        };
    }

    /// <summary>Whether the parts fit each other and the surface, which a file that was edited may not.</summary>
    public bool Suits(Surface surface) =>
        Feeder.Length == surface.ElementCount
        && LevelCurve.Length >= 2
        && Directions.Length > 0
        && !Directions.Contains(null)
        && CurveModes.All(mode => mode?.Shape.Length == LevelCurve.Length && mode.Weights.Length == Feeder.Length)
        && HeldElements.All(held => held?.Element >= 0 && held.Element < Feeder.Length)
        && !Coupling.Contains(null)
        && Coupling.DistinctBy(term => (term.Dx, term.Dy)).Count() == Coupling.Length;

    private LevelCurve OwnCurve(int element) =>
        new(LevelCurve.Select((shared, knot) => CurveModes.Aggregate(shared, (sum, mode) => sum + (mode.Weights[element] * mode.Shape[knot]))));

    /// <summary>One way in which the elements' curves differ: element n adds Weights[n] times Shape to the shared curve.</summary>
    internal sealed record CurveMode(Complex[] Shape, Complex[] Weights);

    /// <summary>An element whose response does not follow its level.</summary>
    internal sealed record HeldElement(int Element, Complex Response);

    internal sealed record CouplingTerm(int Dx, int Dy, Complex Value);

    /// <summary>What one direction adds to the model: the logarithm of a gain on the elements' sum, and a leakage of its own.</summary>
    internal sealed record MeasuredDirection(double ThetaDeg, double PhiDeg, Complex LogGain, Complex Leakage)
    {
        public Direction ToDirection() => Direction.FromDegrees(ThetaDeg, PhiDeg);
    }
}
