using System.Numerics;
using System.Text.Json.Serialization;
using Hil.Calibration.Faults;
using Hil.Calibration.Models;
using Hil.Calibration.Ranges;
using Hil.Core.Responses;
using Hil.Core.Surfaces;

namespace Hil.Calibration.Results;

/// <summary>The numbers of a fitted model, as a calibration file holds them.</summary>
/// <param name="LevelCurve">The response that the elements share, at evenly spaced drives.</param>
internal sealed record Coefficients(
    Complex[] Feeder,
    Complex[] LevelCurve,
    Coefficients.StoredCurveMode[] CurveModes,
    Coefficients.HeldElement[] HeldElements,
    CouplingKind? CouplingKind,
    Coefficients.CouplingTerm[] Coupling,
    Complex Leakage,
    double CosineExponent,
    Coefficients.MeasuredDirection[] Directions
)
{
    /// <summary>
    /// What K has beside its terms by offset: for each element, its row from the diagonal on, without the zeros at the
    /// end.
    /// </summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public Complex[][]? CouplingPairs { get; init; }

    /// <summary>The weight of each radiator that shares a control, where the nominal surface's were not kept.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public Complex[]? SubarrayWeights { get; init; }

    /// <inheritdoc cref="BenchEffects.SagVariable"/>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public Complex[]? SupplySag { get; init; }

    /// <summary>The antenna range. Null when the source was at infinity and the table had no errors.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public RangeGeometry? Range { get; init; }

    /// <inheritdoc cref="ModelLayout.Crosstalk"/>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public Complex? Crosstalk { get; init; }

    /// <summary>The power that a power receiver adds to every reading.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? PowerFloor { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public ReceiverCompression? Compression { get; init; }

    /// <summary>What was done to the readings before the fit, in order.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public FileCorrection[]? Corrections { get; init; }

    /// <summary>Whether a reader of format 1 would predict the same.</summary>
    public bool SuitsFirstFormat() =>
        new object?[]
        {
            CouplingPairs,
            SubarrayWeights,
            SupplySag,
            Range,
            Crosstalk,
            PowerFloor,
            Compression,
            Corrections,
        }.All(part => part is null);

    /// <summary>The surface's response that these numbers describe.</summary>
    /// <param name="nominal">The nominal surface at this fit's frequency.</param>
    public SurfaceResponse ToResponse(Surface nominal)
    {
        var surface = nominal;
        var sizeError = Range?.Of(RangeTerm.SizeError) ?? 0;
        if (sizeError != 0)
        {
            surface = surface.WithLayout(nominal.Layout.Scaled(1 + sizeError));
        }

        if ((SubarrayWeights ?? nominal.Subarrays?.Weights) is { } weights)
        {
            surface = surface.WithSubarrayWeights(weights);
        }

        var shared = new LevelCurve(LevelCurve);
        var curves = Enumerable
            .Range(0, Feeder.Length)
            .Select(n => CurveModes.Length == 0 ? shared : OwnCurve(n))
            .ToArray();
        Array.ForEach(HeldElements, held => curves[held.Element] = Core.Responses.LevelCurve.Constant(held.Response));
        return new SurfaceResponse(surface, Feeder, curves)
        {
            Coupling = CouplingKind is { } kind ? ToCoupling(surface, kind) : null,
            Leakage = Leakage,
            CosineExponent = CosineExponent,
            SupplyFactor = SupplySag is { } sag ? fill => BenchEffects.Sag(sag, fill) : null,
        };
    }

    /// <summary>
    /// The error of interpolating each direction's own gain and leakage, over the mean power of a reading.
    /// </summary>
    public double InterpolationError(double meanPower)
    {
        double Between(Func<MeasuredDirection, Complex> value) =>
            new DirectionField(Directions.Select(d => (d.ToDirection(), value(d)))).ErrorBetween;
        return Between(d => d.LogGain) + (Between(d => d.Leakage) / meanPower);
    }

    /// <summary>Whether the parts fit each other and the surface, which a file that was edited may not.</summary>
    public bool Suits(Surface surface)
    {
        var hasFeeder = Feeder.Length == surface.ElementCount;
        var hasDirections = Directions.Length > 0 && !Directions.Contains(null);
        var subarraysFit = SubarrayWeights is null || SubarrayWeights.Length == surface.Layout.Controls?.Length;
        var hasNullCorrection = Corrections?.Contains(null) == true;
        return hasFeeder && hasDirections && subarraysFit && !hasNullCorrection && CurvesFit() && CouplingFits();
    }

    private bool CurvesFit() =>
        LevelCurve.Length >= 2
        && CurveModes.All(mode => mode?.Shape.Length == LevelCurve.Length && mode.Weights.Length == Feeder.Length)
        && HeldElements.All(held => held?.Element >= 0 && held.Element < Feeder.Length);

    private bool CouplingFits()
    {
        if (Coupling.Contains(null) || Coupling.DistinctBy(term => (term.Dx, term.Dy)).Count() != Coupling.Length)
        {
            return false;
        }

        if (CouplingPairs is null)
        {
            return true;
        }

        var rowsFit = CouplingPairs.Index().All(row => row.Item?.Length <= Feeder.Length - row.Index);
        return CouplingPairs.Length == Feeder.Length && rowsFit;
    }

    private MutualCoupling ToCoupling(Surface surface, CouplingKind kind)
    {
        var terms = Coupling.ToDictionary(term => (term.Dx, term.Dy), term => term.Value);
        var offsets = new OffsetCoupling(surface, (dx, dy) => terms.GetValueOrDefault((dx, dy)));
        var pairs = CouplingPairs is { } rows
            ? MutualCoupling.Reciprocal(surface, kind, (n, m) => rows[n].ElementAtOrDefault(m - n)).Pairs
            : null;
        return new MutualCoupling(surface, kind, offsets, pairs);
    }

    private LevelCurve OwnCurve(int element) =>
        new(
            LevelCurve.Select(
                (shared, knot) =>
                    CurveModes.Aggregate(shared, (sum, mode) => sum + (mode.Weights[element] * mode.Shape[knot]))
            )
        );

    /// <summary>
    /// One way in which the elements' curves differ: element n adds Weights[n] times Shape to the shared curve.
    /// </summary>
    internal sealed record StoredCurveMode(Complex[] Shape, Complex[] Weights);

    /// <summary>An element whose response does not follow its level.</summary>
    internal sealed record HeldElement(int Element, Complex Response);

    /// <summary>The coupling between two elements that are Dx columns and Dy rows apart.</summary>
    internal sealed record CouplingTerm(int Dx, int Dy, Complex Value);

    /// <inheritdoc cref="BenchEffects.CompressionVariable"/>
    /// <param name="UnitPower">The power that counts as 1 in that formula.</param>
    internal sealed record ReceiverCompression(double UnitPower, Complex[] Series);

    /// <summary>
    /// What one direction adds to the model: the logarithm of a gain on the elements' sum, and a leakage of its own.
    /// </summary>
    internal sealed record MeasuredDirection(double ThetaDeg, double PhiDeg, Complex LogGain, Complex Leakage)
    {
        /// <summary>The stated distance of the source, in metres.</summary>
        [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
        public double? Distance { get; init; }

        public Direction ToDirection() => Direction.FromDegrees(ThetaDeg, PhiDeg);
    }
}
