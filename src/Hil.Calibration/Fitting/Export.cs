using System.Numerics;
using Hil.Calibration.Diagnosis;
using Hil.Calibration.Estimation;
using Hil.Calibration.Faults;
using Hil.Calibration.Measurements;
using Hil.Calibration.Models;
using Hil.Calibration.Results;
using Hil.Calibration.Validation;
using Hil.Core.Kernels;
using Hil.Core.Responses;

namespace Hil.Calibration.Fitting;

/// <summary>An estimate as a calibration holds it, back in the readings' unit.</summary>
internal static class Export
{
    /// <summary>A stored curve has at most this many intervals.</summary>
    public const int MostIntervals = 8192;

    /// <summary>This many over the measured levels are enough for straight lines between the knots.</summary>
    public const int MeasuredIntervals = 512;

    public static Coefficients Coefficients(SurfaceModel model)
    {
        var layout = model.Layout;
        var data = model.Data;
        var values = model.Values;
        var curve = model.CurveTable();
        var top = data.Surface.WireLevels - 1;
        var intervals = (int)Math.Min(Math.Min(top, MostIntervals), (long)MeasuredIntervals * top / data.Levels[^1]);
        Complex[] Knots(Complex[] table) =>
            [
                .. Enumerable
                    .Range(0, intervals + 1)
                    .Select(knot => CurveBasis.Interpolate(table, (double)knot * top / intervals)),
            ];
        var gains = values[layout.LogGains];
        var leakages = values[layout.Leakages];
        // What the elements' own curves have in common belongs to the shared one.
        var powers = Array.ConvertAll(values[layout.Feeder], g => g.Power());
        var means = Array.ConvertAll(layout.Modes, part =>
            model.ModeWeights(part).Zip(powers, (weight, power) => weight * power).Aggregate(Complex.Add) / powers.Sum()
        );
        var coupling = layout.CouplingBasis?.ToCoupling(values.AsSpan(layout.Coupling));
        var feeder = values[layout.Feeder];
        Complex[]? Bench(BenchTerm term) => model.Form.Bench.Contains(term) ? values[layout.Bench(term)] : null;
        var unit = data.Scale * data.Scale;
        return new Coefficients(
            Array.ConvertAll(feeder, g => g * data.Scale),
            Knots([
                .. curve.Select(
                    (shared, level) =>
                        means
                            .Select((mean, mode) => mean * layout.ModeShapes[mode][level])
                            .Aggregate(shared, Complex.Add)
                ),
            ]),
            [
                .. layout.Modes.Select(
                    (part, mode) =>
                        new Coefficients.CurveMode(
                            Knots(layout.ModeShapes[mode]),
                            Array.ConvertAll(model.ModeWeights(part), weight => weight - means[mode])
                        )
                ),
            ],
            [
                .. model.Form.Held.Select(held => new Coefficients.HeldElement(
                    held.Key,
                    held.Value == ModelForm.Dead ? 0 : curve[held.Value]
                )),
            ],
            model.Form.Coupling?.Kind,
            [.. coupling?.Terms.Select(term => new Coefficients.CouplingTerm(term.Dx, term.Dy, term.Value)) ?? []],
            values[ModelLayout.Leakage] * data.Scale,
            values[layout.Exponent].Real,
            [
                .. data.Directions.Select(
                    (d, i) =>
                        new Coefficients.MeasuredDirection(
                            d.Theta.Degrees,
                            d.Phi.Degrees,
                            gains.ElementAtOrDefault(i),
                            leakages.ElementAtOrDefault(i) * data.Scale
                        )
                        {
                            Distance = data.Distances[i],
                        }
                ),
            ]
        )
        {
            CouplingPairs = coupling?.Pairs is { } pairs
                ? [.. Enumerable.Range(0, data.Elements).Select(n => FromDiagonal(pairs, n, data.Elements))]
                : null,
            SubarrayWeights = model.Form.Subarrays ? model.Subarrays()!.Weights : null,
            SupplySag = Bench(BenchTerm.SupplySag),
            Range = model.Form.Range.IsEmpty && data.ReferenceDistance is null ? null : model.Geometry(),
            Crosstalk = values[layout.Crosstalk] is [var crosstalk] ? crosstalk * data.Scale : null,
            PowerFloor = Bench(BenchTerm.PowerFloor)?[0].Real * unit,
            Compression = Bench(BenchTerm.Compression) is { } series ? new(unit, series) : null,
        };
    }

    /// <summary>The summary's figures. Its words are left empty.</summary>
    public static FitSummary Summary(Estimate estimate, PlacedReading[] readings, StatedErrors errors, Workload work)
    {
        var data = estimate.Data;
        var terms = estimate.Noise.Terms;
        var unit = estimate.Data.Scale * estimate.Data.Scale;
        var elements = new ElementResponses(estimate, work);
        var variances = estimate.Variances[estimate.Model.Layout.Feeder];
        var feeder = estimate.Model.Feeder.ToArray();
        var known = Enumerable.Range(0, data.Elements).Except(data.Unswitched).ToArray();
        var isScan = data.Directions.Length >= FrequencyFit.DirectionsToGeneralise;
        return new FitSummary
        {
            Model = estimate.Form.ToString(),
            HasPhase = data.HasPhase,
            Readings = data.Count,
            MeanPower = estimate.MeanPower * unit,
            HighestLevel = data.Levels[^1],
            ValidationNmseDb = data.CanValidate ? estimate.ValidationDb : null,
            PredictionNmseDb = Decibels.OfPower(
                (isScan ? errors.AtNewDirections : null) ?? errors.AtMeasuredDirections
            ),
            MeasuredDirectionNmseDb = Decibels.OfPower(errors.AtMeasuredDirections),
            NewDirectionNmseDb = errors.AtNewDirections is { } atNew ? Decibels.OfPower(atNew) : null,
            Residuals = data.CanValidate ? ResidualProfile.Of(estimate) : null,

            UnknownElements = data.Unswitched,
            FeederUncertainty = Array.ConvertAll(variances, variance => Math.Sqrt(variance * unit)),
            RelativeUncertainty = Math.Sqrt(known.Sum(n => variances[n]) / (known.Sum(n => feeder[n].Power()) + 1e-30)),
            DeadElements = [.. known.Where(elements.IsDead)],
            StuckElements = [.. known.Where(elements.IsStuck)],
            Outliers = [.. readings.Where((_, i) => estimate.Noise.IsOutlier[i]).Select(entry => entry.Place)],
            Noise = terms with { Receiver = terms.Receiver * unit },
            GuidedWave = new GuidedWaveFit(estimate.Model).Wave,
            Warnings = [],
            Undetermined = [],
            Trials = [],
        };
    }

    private static Complex[] FromDiagonal(PairCoupling pairs, int n, int elements)
    {
        Complex[] row = [.. Enumerable.Range(n, elements - n).Select(m => pairs[n, m])];
        return row[..(row.AsSpan().LastIndexOfAnyExcept(Complex.Zero) + 1)];
    }
}
