using System.Numerics;
using Hil.Calibration.Diagnosis;
using Hil.Calibration.Estimation;
using Hil.Calibration.Measurements;
using Hil.Calibration.Models;
using Hil.Calibration.Results;
using Hil.Core.Kernels;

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
        var (layout, data, values, curve) = (model.Layout, model.Data, model.Values, model.CurveTable());
        var top = data.Surface.WireLevels - 1;
        var intervals = (int)Math.Min(Math.Min(top, MostIntervals), (long)MeasuredIntervals * top / data.Levels[^1]);
        Complex[] Knots(Complex[] table) =>
            [.. Enumerable.Range(0, intervals + 1).Select(knot => CurveBasis.Interpolate(table, (double)knot * top / intervals))];
        var (gains, leakages) = (values[layout.LogGains], values[layout.Leakages]);
        // What the elements' own curves have in common belongs to the shared one.
        var powers = Array.ConvertAll(values[layout.Feeder], g => g.Power());
        var means = Array.ConvertAll(layout.Modes, part =>
            values[part].Zip(powers, (weight, power) => weight * power).Aggregate(Complex.Add) / powers.Sum()
        );
        return new Coefficients(
            Array.ConvertAll(values[layout.Feeder], g => g * data.Scale),
            Knots([
                .. curve.Select(
                    (shared, level) => means.Select((mean, mode) => mean * layout.ModeShapes[mode][level]).Aggregate(shared, Complex.Add)
                ),
            ]),
            [
                .. layout.Modes.Select(
                    (part, mode) =>
                        new Coefficients.CurveMode(Knots(layout.ModeShapes[mode]), Array.ConvertAll(values[part], weight => weight - means[mode]))
                ),
            ],
            [.. model.Form.Held.Select(held => new Coefficients.HeldElement(held.Key, held.Value == ModelForm.Dead ? 0 : curve[held.Value]))],
            model.Form.Coupling?.Kind,
            [
                .. layout
                    .CouplingBasis?.ToCoupling(values.AsSpan(layout.Coupling))
                    .Terms.Select(term => new Coefficients.CouplingTerm(term.Dx, term.Dy, term.Value))
                    ?? [],
            ],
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
                ),
            ]
        );
    }

    /// <param name="places">Where each of the estimate's readings stands in the measurement set.</param>
    /// <param name="repeatNoise">The scatter of repeated readings, where it is known.</param>
    public static FitSummary Summary(Estimate estimate, int[] places, double? repeatNoise, Workload work)
    {
        var (data, terms, unit) = (estimate.Data, estimate.Noise.Terms, estimate.Data.Scale * estimate.Data.Scale);
        var elements = new ElementResponses(estimate, work);
        var variances = estimate.Variances[estimate.Model.Layout.Feeder];
        // Residuals well above the scatter of repeats are the model's own error, which no number of readings averages away.
        var residual = estimate.Noise.MeanVariance * data.Parts / 2;
        var misfit = data.CanValidate && residual > 2.5 * repeatNoise / unit ? residual - (repeatNoise!.Value / unit) : 0;
        return new FitSummary
        {
            Model = estimate.Form.ToString(),
            HasPhase = data.HasPhase,
            Readings = data.Count,
            MeanPower = estimate.MeanPower * unit,
            HighestLevel = data.Levels[^1],
            ValidationNmseDb = data.CanValidate ? estimate.ValidationDb : null,
            PredictionNmseDb = Decibels.OfPower((estimate.Fresh.Variance + misfit) / (estimate.Fresh.Power + NoiseFit.Floor)),
            FeederUncertainty = Array.ConvertAll(variances, variance => Math.Sqrt(variance * unit)),
            RelativeUncertainty = Math.Sqrt(variances.Sum() / (estimate.Model.Feeder.ToArray().Sum(g => g.Power()) + 1e-30)),
            DeadElements = [.. Enumerable.Range(0, data.Elements).Where(elements.IsDead)],
            StuckElements = [.. Enumerable.Range(0, data.Elements).Where(elements.IsStuck)],
            Outliers = [.. places.Where((_, i) => estimate.Noise.IsOutlier[i])],
            Noise = terms with { Receiver = terms.Receiver * unit },
            GuidedWave = new GuidedWaveFit(estimate.Model).Wave,
            Warnings = [],
            Undetermined = [],
            Trials = [],
        };
    }
}
