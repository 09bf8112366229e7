using System.Numerics;
using Hil.Calibration.Ranges;
using Hil.Calibration.Results;
using Hil.Core.Randomness;
using Hil.Core.Responses;
using Hil.Core.Surfaces;
using UnitsNet;

namespace Hil.Calibration.Tests.Steering;

/// <summary>Calibrations with chosen effects and random coefficients, made without a fit.</summary>
internal static class InventedFit
{
    /// <summary>With any of "fixed", "loaded", "sag", "directions", "blocks" and "pivot".</summary>
    public static FrequencyFit Of(
        int columns,
        int rows,
        int levels,
        string effects = "",
        Func<FitSummary, FitSummary> change = null
    )
    {
        var random = SeededRandom.Create(columns + levels, effects);
        var surface = new Surface(
            columns,
            rows,
            Length.FromMeters(0.007),
            Length.FromMeters(0.025),
            levels,
            guidedWavenumber: ReciprocalLength.FromInverseMeters(360)
        );
        surface = effects.Contains("blocks") ? surface.WithLayout(surface.Layout.InBlocks(1, 2)) : surface;
        Complex[] Noise(int count, double power) =>
            [.. Enumerable.Range(0, count).Select(_ => random.NextComplexGaussian(power))];

        var knots = Math.Min(levels, 257);
        var isCoupled = effects.Contains("fixed") || effects.Contains("loaded");
        var kind = effects.Contains("fixed") ? CouplingKind.Fixed : CouplingKind.PatternDependent;
        var terms =
            from dx in Enumerable.Range(-1, isCoupled ? 3 : 0)
            from dy in Enumerable.Range(-1, 3)
            select new Coefficients.CouplingTerm(dx, dy, random.NextComplexGaussian(0.01));
        var ofDirections = effects.Contains("directions") ? 1 : 0;
        var directions =
            from theta in Enumerable.Range(1, 4)
            from phi in Enumerable.Range(0, 8)
            select new Coefficients.MeasuredDirection(
                12 * theta,
                45 * phi,
                ofDirections * new Complex(0.1 * theta, 0.2 * theta),
                ofDirections * new Complex(0.2, 0.05 * theta)
            );
        var coefficients = new Coefficients(
            [.. surface.NominalFeeder().Select(g => g * Complex.Exp(random.NextComplexGaussian(0.05)))],
            [.. Enumerable.Range(0, knots).Select(knot => PlainSurface.Lorentzian(knot / (knots - 1.0), 0.9, 0.2))],
            [
                new Coefficients.StoredCurveMode(
                    [.. Enumerable.Range(0, knots).Select(knot => (Complex)(knot / (knots - 1.0)))],
                    Noise(surface.ElementCount, 0.01)
                ),
            ],
            [new Coefficients.HeldElement(1, 0)],
            isCoupled ? kind : null,
            [.. terms],
            new Complex(0.1, -0.2),
            0.8,
            [.. directions]
        )
        {
            SupplySag = effects.Contains("sag") ? [new Complex(-0.8, 0.2), 0.1] : null,
            Crosstalk = effects.Contains("pivot") ? new Complex(0.3, 0.1) : null,
            Range = effects.Contains("pivot")
                ? new(TableMount.ThetaPhi, null, new Dictionary<RangeTerm, double> { [RangeTerm.OffsetZ] = 0.01 })
                : null,
        };
        var summary = new FitSummary
        {
            Model = effects,
            HasPhase = true,
            Readings = 1000,
            MeanPower = 0.25,
            HighestLevel = levels - 1,
            ValidationNmseDb = -40,
            PredictionNmseDb = -50,
            FeederUncertainty = [],
            RelativeUncertainty = 0,
            DeadElements = [1],
            StuckElements = [],
            Outliers = [],
            Noise = default,
            GuidedWave = default,
            Warnings = [],
            Undetermined = [],
            Trials = [],
        };
        return new FrequencyFit(surface, surface.Frequency, coefficients, change?.Invoke(summary) ?? summary);
    }
}
