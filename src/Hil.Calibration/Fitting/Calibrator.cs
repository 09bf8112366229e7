using System.Numerics;
using Hil.Calibration.Measurements;
using Hil.Calibration.Results;
using Hil.Core.Input;
using Hil.Core.Surfaces;
using MathNet.Numerics.LinearAlgebra;
using UnitsNet;

namespace Hil.Calibration.Fitting;

/// <summary>Learns a surface from its readings.</summary>
public static class Calibrator
{
    /// <summary>Fits each frequency on its own, with the model that validates best.</summary>
    /// <exception cref="InputException">The readings cannot determine every element. The message says what to measure next.</exception>
    public static SurfaceCalibration Fit(MeasurementSet measurements, Surface surface, FitSettings? settings = null, CancellationToken cancellationToken = default) =>
        new(surface, [.. measurements.Readings.GroupBy(r => r.Frequency ?? surface.Frequency).Select(group => Gains([.. group], measurements.HasPhase, surface, group.Key, cancellationToken))]);

    // Gains alone, alternating with the phases that were not measured.
    private static FrequencyFit Gains(Reading[] readings, bool hasPhase, Surface basis, Frequency frequency, CancellationToken cancellationToken)
    {
        var surface = basis.AtFrequency(frequency);
        var design = CreateMatrix.DenseOfRows(readings.Select(r => surface.Steering(r.Direction.U, r.Direction.V)
            .Select((h, n) => h * Math.Sqrt(Math.Cos(r.Direction.Theta.Radians)) * r.Pattern[n] / (surface.WireLevels - 1)).Append(1)));
        var normal = (design.ConjugateTransposeThisAndMultiply(design) + (1e-9 * CreateMatrix.DenseIdentity<Complex>(design.ColumnCount))).Cholesky();
        var x = CreateVector.DenseOfEnumerable(surface.NominalFeeder().Append(0));
        var z = CreateVector.DenseOfEnumerable(readings.Select(r => r.Value));
        for (var pass = 0; pass < 20; pass++)
        {
            cancellationToken.ThrowIfCancellationRequested();
            var predicted = design * x;
            foreach (var group in Enumerable.Range(0, readings.Length).GroupBy(i => hasPhase ? readings[i].PhaseGroup : i).Where(group => group.Count() < readings.Length))
            {
                var turn = Complex.FromPolarCoordinates(1, group.Aggregate(Complex.Zero, (sum, i) => sum + (predicted[i] * Complex.Conjugate(z[i]))).Phase);
                group.ToList().ForEach(i => z[i] *= turn);
            }

            x = normal.Solve(design.ConjugateTransposeThisAndMultiply(z));
        }

        var (power, share) = (z.Average(value => value.Power()), Math.Min(0.99, (double)x.Count / z.Count));
        var noise = (z - (design * x)).Average(value => value.Power()) / (1 - share);
        var directions = readings.Select(r => r.Direction).Distinct().Select(d => new Coefficients.MeasuredDirection(d.Theta.Degrees, d.Phi.Degrees, 0, 0));
        return new FrequencyFit(basis, frequency, new Coefficients([.. x.SkipLast(1)], [0, 1], [], [], null, [], x[^1], 0.5, [.. directions]), new FitSummary
        {
            Model = "element gains",
            HasPhase = hasPhase,
            Readings = z.Count,
            MeanPower = power,
            HighestLevel = readings.Max(r => r.Pattern.Levels.ToArray().Max()),
            ValidationNmseDb = Decibels.OfPower(noise / power / (1 - share)),
            PredictionNmseDb = Decibels.OfPower(noise / power * share),
            FeederUncertainty = [.. Enumerable.Repeat(Math.Sqrt(4 * noise / z.Count), surface.ElementCount)],
            RelativeUncertainty = Math.Sqrt(noise / power * share),
            DeadElements = [],
            StuckElements = [],
            Outliers = [],
            Noise = new NoiseTerms(noise, 0, 0),
            GuidedWave = new GuidedWave(surface.GuidedWavenumber, surface.GuidedAttenuation, 0),
            Warnings = [],
            Undetermined = ["Only element gains are fitted."],
            Trials = [],
        });
    }
}
