using System.Numerics;
using Hil.Calibration.Fitting;
using Hil.Calibration.Measurements;
using Hil.Calibration.Results;
using Hil.Core.Randomness;
using Hil.Core.Surfaces;
using MathNet.Numerics.LinearAlgebra;
using UnitsNet;

namespace Hil.Calibration.Tests.Ranges;

/// <summary>
/// The range is written out here as a rigid body that is turned in a fixed room, which is not how the fit describes it.
/// </summary>
public class RangeFitTests
{
    [Fact]
    public void A_near_source_and_a_crooked_azimuth_elevation_table_are_measured_in_millimetres_and_degrees()
    {
        var truth = new PlainSurface(8, 8) { Curve = (_, drive) => drive, Leakage = _ => 0 };
        double[] offset = [0.014, -0.009, 0.02];
        Complex Read(Pattern pattern, double azimuth, double elevation)
        {
            var (sinAzimuth, cosAzimuth) = Math.SinCos(((0.95 * azimuth) + 2) * Math.PI / 180);
            var (sinElevation, cosElevation) = Math.SinCos((elevation - 1) * Math.PI / 180);
            var aboutY = CreateMatrix.DenseOfRowArrays<double>(
                [cosAzimuth, 0, -sinAzimuth],
                [0, 1, 0],
                [sinAzimuth, 0, cosAzimuth]
            );
            var aboutX = CreateMatrix.DenseOfRowArrays<double>(
                [1, 0, 0],
                [0, cosElevation, -sinElevation],
                [0, sinElevation, cosElevation]
            );
            var turn = aboutX * aboutY;
            Complex Element(Complex g, int n)
            {
                var onSurface = CreateVector.Dense([
                    offset[0] + (((n % 8) - 3.5) * 0.005),
                    offset[1] + (((n / 8) - 3.5) * 0.005),
                    offset[2],
                ]);
                var path = CreateVector.Dense([0, 0, 0.3]) - (turn * onSurface);
                var distance = path.L2Norm();
                var obliquity = Math.Sqrt(path.DotProduct(turn.Column(2)) / distance);
                return g
                    * pattern[n]
                    * Complex.FromPolarCoordinates(
                        obliquity * 0.3 / distance,
                        -PlainSurface.Wavenumber * (distance - 0.3)
                    );
            }

            return truth.Feeder.Select(Element).Aggregate(Complex.Add) + truth.Random.NextComplexGaussian(1e-6);
        }

        var readings =
            from azimuth in Enumerable.Range(-3, 7).Select(step => 17.0 * step)
            from elevation in Enumerable.Range(-2, 5).Select(step => 20.0 * step)
            from pattern in Enumerable.Range(0, 30).Select(_ => truth.RandomPattern())
            select new Reading(
                pattern,
                Direction.FromAzimuthElevation(azimuth, elevation),
                Read(pattern, azimuth, elevation)
            )
            {
                Distance = Length.FromMeters(0.32),
            };
        var measured = new MeasurementSet([.. readings], true) { Mount = TableMount.AzimuthElevation };

        var fit = CalibrationFile.Parse(CalibrationFile.ToJson(Calibrator.Fit(measured, truth.Surface)), "c.json").Fits[
            0
        ];

        var found = fit.Summary.Range.ToDictionary(quantity => quantity.Name);
        (string Name, double Value, double Within)[] expected =
        [
            ("distance", 300, 4),
            ("offset_x", 14, 0.1),
            ("offset_y", -9, 0.1),
            ("offset_z", 20, 0.1),
            ("azimuth_zero", 2, 0.15),
            ("azimuth_scale", 0.95, 0.002),
            ("elevation_zero", -1, 0.15),
        ];
        Assert.All(expected, one =>
            Assert.Equal(one.Value, found[one.Name].Value, Math.Min(one.Within, 4 * found[one.Name].Uncertainty))
        );
        Assert.Equal(expected.Length + 1, found.Count);
        Assert.InRange(PlainSurface.ErrorDb(fit, truth.Measure(300, truth.RandomDirections(100), 300)), -70, -35);
        Assert.InRange(
            PlainSurface.ErrorDb(
                measured.Readings.Select(r => (r.Value, fit.Predict(r.Pattern, r.Direction, r.Distance.Value)))
            ),
            -70,
            -50
        );
    }

    [Fact]
    public void A_pitch_that_was_drawn_wrongly_is_named_and_allowed_for()
    {
        var truth = new PlainSurface(8, 6);
        var drawn = truth.Surface.WithLayout(
            ElementLayout.Grid(8, 6, Length.FromMillimeters(4.8), Length.FromMillimeters(4.8))
        );

        var fit = Calibrator.Fit(truth.Measure(900, truth.RandomDirections(25)), drawn).Fits[0];

        Assert.Contains("4.2% larger", Assert.Single(fit.Summary.Warnings), StringComparison.Ordinal);
        Assert.InRange(PlainSurface.ErrorDb(fit, truth.Measure(200, truth.RandomDirections(50), 300)), -70, -47);
    }
}
