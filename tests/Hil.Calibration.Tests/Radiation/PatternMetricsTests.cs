using Hil.Calibration.Radiation;
using Hil.Core.Input;
using Hil.Core.Randomness;
using Hil.Core.Surfaces;

namespace Hil.Calibration.Tests.Radiation;

public class PatternMetricsTests
{
    // sin(x) / x is at half power at x = 1.39156, and its first sidelobe is at x = 4.49341 and -13.26 dB.
    private const double HalfPowerX = 1.39156;
    private const double SidelobeX = 4.49341;
    private const int Elements = 32;

    [Theory]
    [InlineData(0, 0.25)]
    [InlineData(30.4, 0.25)]
    [InlineData(-17.3, 1)]
    public void A_uniform_line_has_the_beamwidth_and_sidelobe_of_its_closed_form(double steered, double step)
    {
        var angles = Steps(-90, 90, step);
        var centre = Sine(steered);
        double AngleAt(double x) => double.RadiansToDegrees(Math.Asin(centre + (2 * x / (Math.PI * Elements))));

        var cut = CutMetrics.Of(angles, [.. angles.Select(angle => 100 * Line(Elements, Sine(angle) - centre))]);

        Assert.Equal(steered, cut.PeakDeg, 0.03);
        Assert.Equal(20, cut.PeakDb, 0.02);
        Assert.Equal(1, cut.BeamwidthDeg.Value / (AngleAt(HalfPowerX) - AngleAt(-HalfPowerX)), 0.02 * step);
        Assert.Equal(-13.26, cut.SidelobeDb.Value, 0.2);
        Assert.Contains([AngleAt(SidelobeX), AngleAt(-SidelobeX)], angle =>
            Math.Abs(angle - cut.SidelobeDeg.Value) < 0.15
        );
        Assert.False(cut.IsCoarse);
    }

    [Fact]
    public void Order_repeats_uneven_steps_and_noise_do_not_make_a_sidelobe_of_the_beam()
    {
        var random = new Random(1);
        var angles = Enumerable.Range(0, 3000).Select(_ => Math.Round(random.NextUniform(-40, 40), 1)).ToArray();
        var powers = angles.Select(angle => Line(8, Sine(angle)) * random.NextUniform(0.97, 1.03));

        var cut = CutMetrics.Of(angles, [.. powers]);

        Assert.Equal(12.8, cut.BeamwidthDeg.Value, 0.4);
        Assert.Equal(-12.8, cut.SidelobeDb.Value, 0.3);
    }

    [Fact]
    public void The_null_is_the_deepest_minimum_between_lobes_and_not_the_end_of_the_cut()
    {
        var cut = CutMetrics.Of([-30, -20, -10, 0, 10, 20, 30], [1e-9, 0.1, 0.01, 1, 1e-3, 0.05, 1e-9]);

        Assert.Equal(10, cut.NullDeg);
        Assert.Equal(30, cut.NullDepthDb.Value, 0.05);
        Assert.True(cut.IsCoarse);
    }

    [Fact]
    public void Half_a_beam_has_no_width_sidelobe_or_null()
    {
        var angles = Steps(0, 10, 1);

        var cut = CutMetrics.Of(angles, [.. angles.Select(angle => Line(8, Sine(angle)))]);

        Assert.Equal(0, cut.PeakDeg);
        Assert.All([cut.BeamwidthDeg, cut.SidelobeDb, cut.NullDepthDb], figure => Assert.Null(figure));
    }

    [Fact]
    public void A_whole_circle_does_not_split_a_beam_at_its_ends()
    {
        var angles = Steps(0, 355, 5);

        var cut = CutMetrics.Of(angles, [.. angles.Select(angle => 1 + Sine(angle + 90))]);

        Assert.Equal(180, cut.BeamwidthDeg.Value, 0.1);
        Assert.Null(cut.SidelobeDb);
    }

    [Theory]
    [InlineData(0, 90, 0, 355, 0)]
    [InlineData(-90, 90, 0, 175, 0)]
    [InlineData(-90, 90, -180, 180, 30)]
    [InlineData(-89, 89, -90, 90, -31)]
    public void A_uniform_square_has_the_directivity_of_its_closed_form(
        double from,
        double to,
        double phiFrom,
        double phiTo,
        double steered
    )
    {
        var directions = Grid(Steps(from, to, 2), Steps(phiFrom, phiTo, 5), Direction.FromDegrees);

        var sphere = SphereMetrics.Of(directions, [.. directions.Select(d => Square(d, steered))]);

        Assert.Equal(SquareDirectivityDbi(steered), sphere.DirectivityDbi, 0.05);
        Assert.Equal(-12.8, sphere.SidelobeDb.Value, 0.2);
        Assert.Equal(Sine(steered), sphere.Peak.U, 1e-9);
        Assert.Equal(Sine(to - 90) + 1, sphere.CoveredShare, 0.002);
        Assert.False(sphere.IsCoarse);
    }

    [Fact]
    public void A_grid_of_azimuth_and_elevation_gives_the_same()
    {
        var directions = Grid(Steps(-90, 90, 3), Steps(-90, 90, 3), Direction.FromAzimuthElevation);

        var sphere = SphereMetrics.Of(directions, [.. directions.Select(d => Square(d, 30))]);

        Assert.Equal(SquareDirectivityDbi(30), sphere.DirectivityDbi, 0.05);
        Assert.Equal(-12.8, sphere.SidelobeDb.Value, 0.2);
        Assert.Equal(1, sphere.CoveredShare, 0.002);
    }

    [Theory]
    [InlineData(60, 350, 0.5, 0.25)]
    [InlineData(60, 180, 0.25, 0.125)]
    [InlineData(90, 90, 0.25, 0.125)]
    [InlineData(180, 360, 1, 1)]
    public void An_even_pattern_radiates_only_into_what_was_covered(
        double theta,
        double phi,
        double ofFront,
        double ofSphere
    )
    {
        var directions = Grid(Steps(0, theta, 5), Steps(0, phi, 10), Direction.FromDegrees);

        var sphere = SphereMetrics.Of(directions, [.. directions.Select(_ => 2.0)]);

        Assert.Equal(ofFront, sphere.CoveredShare, 0.002);
        Assert.Equal(-10 * Math.Log10(ofSphere), sphere.DirectivityDbi, 0.01);
        Assert.Null(sphere.SidelobeDb);
    }

    [Fact]
    public void A_grid_that_steps_over_the_beam_is_coarse()
    {
        var directions = Grid(Steps(0, 90, 10), Steps(0, 330, 30), Direction.FromDegrees);

        Assert.True(SphereMetrics.Of(directions, [.. directions.Select(d => Square(d, 0))]).IsCoarse);
    }

    [Fact]
    public void Decibels_one_cut_and_scattered_directions_are_refused()
    {
        var random = new Random(1);
        var scattered = Steps(1, 200, 1)
            .Select(_ => Direction.FromDegrees(random.NextUniform(0, 90), random.NextUniform(0, 360)));
        Direction[][] noGrids =
        [
            [.. scattered],
            .. Steps(0, 90, 45).Select(phi => Grid(Steps(-60, 60, 5), [phi], Direction.FromDegrees)),
        ];

        Assert.Contains("is -3.5;", Assert.Throws<InputException>(() => CutMetrics.Of([0, 1], [1, -3.5])).Message);
        Assert.Throws<InputException>(() => CutMetrics.Of([0, 1], [1]));
        Assert.All(noGrids, directions =>
            Assert.Throws<InputException>(() => SphereMetrics.Of(directions, [.. directions.Select(_ => 1.0)]))
        );
    }

    private static double Sine(double degrees) => Math.Sin(double.DegreesToRadians(degrees));

    private static double[] Steps(double from, double to, double step) =>
        [.. Enumerable.Range(0, (int)Math.Round((to - from) / step) + 1).Select(i => from + (i * step))];

    private static Direction[] Grid(double[] firsts, double[] seconds, Func<double, double, Direction> direction) =>
        [.. firsts.SelectMany(_ => seconds, direction)];

    // The power of a line of isotropic elements half a wavelength apart.
    private static double Line(int count, double u) =>
        Math.Abs(u) < 1e-12 ? 1 : Math.Pow(Math.Sin(count * Math.PI * u / 2) / (count * Math.Sin(Math.PI * u / 2)), 2);

    private static double Square(Direction direction, double steered) =>
        Line(8, direction.U - Sine(steered)) * Line(8, direction.V);

    // Into a half space, D = 2 N^2 over the sum, for all pairs, of cos(their phase difference) sin(k d) / (k d).
    private static double SquareDirectivityDbi(double steered)
    {
        var pairs =
            from dx in Enumerable.Range(-7, 15)
            from dy in Enumerable.Range(-7, 15)
            let kd = Math.PI * double.Hypot(dx, dy)
            select (8 - Math.Abs(dx))
                * (8 - Math.Abs(dy))
                * Math.Cos(Math.PI * dx * Sine(steered))
                * (kd == 0 ? 1 : Math.Sin(kd) / kd);
        return 10 * Math.Log10(2 * 64 * 64 / pairs.Sum());
    }
}
