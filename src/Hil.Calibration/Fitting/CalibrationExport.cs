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
using Hil.Core.Surfaces;

namespace Hil.Calibration.Fitting;

/// <summary>
/// Converts a fitted model to the coefficients and the summary that a calibration stores, in the readings' own unit.
/// </summary>
internal static class CalibrationExport
{
    /// <summary>A stored curve has at most this many intervals.</summary>
    public const int MostIntervals = 8192;

    /// <summary>The intervals over the measured levels that are enough for straight lines between the knots.</summary>
    public const int MeasuredIntervals = 512;

    public static Coefficients Coefficients(SurfaceModel model)
    {
        var layout = model.Layout;
        var data = model.Data;
        var values = model.Values;
        var curve = model.CurveTable();
        var (sharedCurve, modes) = Curves(model, curve);
        var coupling = layout.CouplingBasis?.ToCoupling(values.AsSpan(layout.Coupling));
        var terms = coupling?.Terms.Select(term => new Coefficients.CouplingTerm(term.Dx, term.Dy, term.Value));
        var heldElements = model.Form.HeldLevels.Select(held => new Coefficients.HeldElement(
            held.Key,
            held.Value == ModelForm.Dead ? 0 : curve[held.Value]
        ));
        var isIdealRange = model.Form.Range.IsEmpty && data.ReferenceDistance is null;
        var unitPower = data.Scale * data.Scale;
        Complex[]? Bench(BenchTerm term) => model.Form.Bench.Contains(term) ? values[layout.Bench(term)] : null;
        return new Coefficients(
            Array.ConvertAll(values[layout.Feeder], g => g * data.Scale),
            sharedCurve,
            modes,
            [.. heldElements],
            model.Form.Coupling?.Kind,
            [.. terms ?? []],
            values[ModelLayout.Leakage] * data.Scale,
            values[layout.Exponent].Real,
            MeasuredDirections(model)
        )
        {
            CouplingPairs = coupling?.Pairs is { } pairs ? UpperTriangle(pairs, data.Elements) : null,
            SubarrayWeights = model.Form.Subarrays ? model.Subarrays()!.Weights : null,
            SupplySag = Bench(BenchTerm.SupplySag),
            Range = isIdealRange ? null : model.Geometry(),
            Crosstalk = values[layout.Crosstalk] is [var crosstalk] ? crosstalk * data.Scale : null,
            PowerFloor = Bench(BenchTerm.PowerFloor)?[0].Real * unitPower,
            Compression = Bench(BenchTerm.Compression) is { } series ? new(unitPower, series) : null,
        };
    }

    /// <summary>The summary's figures. Its messages and trials are left empty.</summary>
    public static FitSummary Summary(
        FittedModel fitted,
        IndexedReading[] readings,
        StatedErrors errors,
        WorkCounter work
    )
    {
        var data = fitted.Data;
        var terms = fitted.Noise.Terms;
        var unitPower = fitted.Data.Scale * fitted.Data.Scale;
        var elements = new ElementFaultTest(fitted, work);
        var variances = fitted.Variances[fitted.Model.Layout.Feeder];
        var feeder = fitted.Model.Feeder.ToArray();
        var switched = Enumerable.Range(0, data.Elements).Except(data.Unswitched).ToArray();
        var isScan = data.Directions.Length >= FrequencyFit.DirectionsToGeneralise;
        return new FitSummary
        {
            Model = fitted.Form.ToString(),
            HasPhase = data.HasPhase,
            Readings = data.Count,
            MeanPower = fitted.MeanPower * unitPower,
            HighestLevel = data.Levels[^1],
            ValidationNmseDb = data.CanValidate ? fitted.ValidationDb : null,
            PredictionNmseDb = Decibels.OfPower(
                (isScan ? errors.AtNewDirections : null) ?? errors.AtMeasuredDirections
            ),
            MeasuredDirectionNmseDb = Decibels.OfPower(errors.AtMeasuredDirections),
            NewDirectionNmseDb = errors.AtNewDirections is { } atNew ? Decibels.OfPower(atNew) : null,
            Residuals = data.CanValidate ? ResidualProfile.Of(fitted) : null,

            UnknownElements = data.Unswitched,
            FeederUncertainty = Array.ConvertAll(variances, variance => Math.Sqrt(variance * unitPower)),
            RelativeUncertainty = Math.Sqrt(
                switched.Sum(n => variances[n]) / (switched.Sum(n => feeder[n].Power()) + 1e-30)
            ),
            DeadElements = [.. switched.Where(elements.IsDead)],
            StuckElements = [.. switched.Where(elements.IsStuck)],
            Outliers = [.. readings.Where((_, i) => fitted.Noise.IsOutlier[i]).Select(entry => entry.Index)],
            Noise = terms with { Receiver = terms.Receiver * unitPower },
            GuidedWave = new GuidedWaveFit(fitted.Model).Wave,
            Warnings = [],
            Undetermined = [],
            Trials = [],
        };
    }

    // The shared curve and the elements' deviations from it, resampled at evenly spaced knots.
    private static (Complex[] Shared, Coefficients.StoredCurveMode[] Modes) Curves(SurfaceModel model, Complex[] curve)
    {
        var layout = model.Layout;
        var topLevel = model.Data.Surface.WireLevels - 1;
        var intervalsNeeded = (long)MeasuredIntervals * topLevel / model.Data.Levels[^1];
        var intervals = (int)Math.Min(Math.Min(topLevel, MostIntervals), intervalsNeeded);
        Complex[] Knots(Complex[] table) =>
            [
                .. Enumerable
                    .Range(0, intervals + 1)
                    .Select(knot => CurveBasis.Interpolate(table, (double)knot * topLevel / intervals)),
            ];

        // What the elements' own curves have in common, weighted by their feeder's power, belongs to the shared one.
        var powers = Array.ConvertAll(model.Values[layout.Feeder], g => g.Power());
        Complex[] shared = [.. curve];
        var modes = new Coefficients.StoredCurveMode[layout.Modes.Length];
        for (var mode = 0; mode < modes.Length; mode++)
        {
            var weights = model.ModeWeights(layout.Modes[mode]);
            var shape = layout.ModeShapes[mode];
            var mean = weights.Zip(powers, (weight, power) => weight * power).Aggregate(Complex.Add) / powers.Sum();
            for (var level = 0; level < shared.Length; level++)
            {
                shared[level] += mean * shape[level];
            }

            modes[mode] = new Coefficients.StoredCurveMode(
                Knots(shape),
                Array.ConvertAll(weights, weight => weight - mean)
            );
        }

        return (Knots(shared), modes);
    }

    private static Coefficients.MeasuredDirection[] MeasuredDirections(SurfaceModel model)
    {
        var data = model.Data;
        var logGains = model.Values[model.Layout.LogGains];
        var leakages = model.Values[model.Layout.Leakages];
        Coefficients.MeasuredDirection Measured(Direction direction, int index) =>
            new(
                direction.Theta.Degrees,
                direction.Phi.Degrees,
                logGains.ElementAtOrDefault(index),
                leakages.ElementAtOrDefault(index) * data.Scale
            )
            {
                Distance = data.Distances[index],
            };
        return [.. data.Directions.Select(Measured)];
    }

    // Each row from the diagonal on, without the zeros at its end.
    private static Complex[][] UpperTriangle(PairCoupling pairs, int elements)
    {
        var rows = new Complex[elements][];
        foreach (var n in Enumerable.Range(0, elements))
        {
            Complex[] row = [.. Enumerable.Range(n, elements - n).Select(m => pairs[n, m])];
            rows[n] = row[..(row.AsSpan().LastIndexOfAnyExcept(Complex.Zero) + 1)];
        }

        return rows;
    }
}
