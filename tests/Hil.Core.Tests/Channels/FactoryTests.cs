using System.Numerics;
using Hil.Core.Channels;
using Hil.Core.Channels.Factories;
using Hil.Core.Kernels;
using Hil.Core.Randomness;
using Hil.Core.Scenarios;
using MathNet.Numerics.Statistics;
using static System.FormattableString;

namespace Hil.Core.Tests.Channels;

/// <summary>The expected figures are those of 3GPP TR 38.901, tables 7.4.1-1, 7.4.2-1 and 7.5-6, at 12 GHz.</summary>
public class FactoryTests(Xunit.Abstractions.ITestOutputHelper output)
{
    private static readonly Vector3D Ap = new(0, 0, 12);
    private static readonly Vector3D Uav = new(15, 5, 1.5);
    private static readonly double LgFrequency = Math.Log10(13);

    [Theory]
    [Trait("Category", "Slow")]
    [InlineData("always", "sparse", 31.84, 21.5, 19, 4)]
    [InlineData("never", "sparse", 32.4, 23, 20, 5.9)]
    [InlineData("never", "dense", 33.63, 21.9, 20, 4)]
    public void The_rays_power_follows_the_path_loss_and_its_shadowing(
        string sight,
        string clutter,
        double at1Metre,
        double perDecade,
        double perFrequencyDecade,
        double shadowingDb
    )
    {
        // A surface and its opposite together hear every ray.
        double Heard(int seed, int facing) =>
            Hall.Parse(
                    $"{Hall.OneLink}facing = [0, 0, {facing}]\n[channel]\nmodel = 'factory'\nsight = "
                        + $"'{sight}'\nclutter = '{clutter}'",
                    seed: seed
                )
                .Rays()
                .Sum(ray => ray.Amplitude.Power());
        var lossesDb = Enumerable
            .Range(0, 400)
            .Select(seed => -10 * Math.Log10(Heard(seed, -1) + Heard(seed, 1)))
            .ToArray();

        var expected = at1Metre + (perDecade * Math.Log10(Math.Sqrt(125))) + (perFrequencyDecade * Math.Log10(11.99));
        AssertSpread("path loss", lossesDb, expected, shadowingDb, shadowingDb / 7);
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void With_sight_the_rays_have_the_standards_K_factor_and_spreads()
    {
        var links = Links(new IndoorFactory());

        double[] kFactors =
        [
            .. links.Select(rays =>
                10 * Math.Log10(rays[0].Amplitude.Power() / rays.Skip(1).Sum(ray => ray.Amplitude.Power()))
            ),
        ];
        double[] delays = [.. links.Select(rays => Math.Log10(Spread(rays, ray => ray.ExcessDelay)))];
        AssertSpread("K-factor", kFactors, 7, 8, 0.7);
        AssertSpread("delay", delays, -7.25, 0.15, 0.015);
        Assert.Equal(-0.7, Correlation.Pearson(kFactors, delays), 0.05);

        // A strong direct ray leaves the echoes too little power to make a wide spread, so the laws of the angles can
        // show in full only beside a weak one.
        output.WriteLine(
            Invariant($"at the standard's K-factor: AP {Azimuths(links, ray => ray.AtAp).Average():F3}, ")
                + Invariant($"{Zeniths(links, ray => ray.AtAp).Average():F3}; ")
                + Invariant($"UAV {Azimuths(links, ray => ray.AtUav).Average():F3}, ")
                + Invariant($"{Zeniths(links, ray => ray.AtUav).Average():F3}")
        );
        links = Links(new IndoorFactory { KFactorDb = -20 });
        AssertSpread("AP azimuth", Azimuths(links, ray => ray.AtAp), 1.56, 0.25, 0.03);
        AssertSpread("AP zenith", Zeniths(links, ray => ray.AtAp), 1.35, 0.35, 0.07);
        AssertSpread(
            "UAV azimuth",
            Azimuths(links, ray => ray.AtUav),
            1.78 - (0.18 * LgFrequency),
            0.2 + (0.12 * LgFrequency),
            0.05
        );
        AssertSpread("UAV zenith", Zeniths(links, ray => ray.AtUav), 1.5 - (0.2 * LgFrequency), 0.35, 0.06);
    }

    [Theory]
    [Trait("Category", "Slow")]
    [InlineData(false, -7.21)]
    [InlineData(true, -7.26)]
    public void Without_sight_the_rays_have_the_standards_spreads(bool dense, double lgDelay)
    {
        var links = Links(
            new IndoorFactory { LineOfSight = LineOfSightMode.Never, Clutter = dense ? Clutter.Dense : Clutter.Sparse }
        );

        // The standard caps azimuth spreads at 104 degrees and zenith spreads at 52, which narrows the wide laws.
        AssertSpread(
            "delay",
            [.. links.Select(rays => Math.Log10(Spread(rays, ray => ray.ExcessDelay)))],
            lgDelay,
            0.19,
            0.02
        );
        AssertSpread("AP azimuth", Azimuths(links, ray => ray.AtAp), 1.57, 0.2, 0.03);
        AssertSpread("AP zenith", Zeniths(links, ray => ray.AtAp), 1.2, 0.55, 0.11);
        AssertSpread("UAV azimuth", Azimuths(links, ray => ray.AtUav), 1.72, 0.3, 0.07);
        AssertSpread("UAV zenith", Zeniths(links, ray => ray.AtUav), 1.45 - (0.13 * LgFrequency), 0.45, 0.1);
    }

    [Fact]
    public void Sight_is_drawn_with_the_standards_probability()
    {
        var links = Links(
            new IndoorFactory { LineOfSight = LineOfSightMode.Drawn, Clutter = Clutter.Dense },
            new Vector3D(3, 0, 1.5)
        );

        var reach = -2 / Math.Log(0.4) * 10.5 / 4.5;
        Assert.Equal(Math.Exp(-3 / reach), links.Average(rays => rays[0].Amplitude == 0 ? 0.0 : 1), 0.04);
    }

    [Fact]
    public void Large_scale_figures_decorrelate_over_ten_metres()
    {
        var maps = Enumerable
            .Range(0, 3000)
            .Select(seed => new SpatialGaussian(SeededRandom.Create(seed, "test")))
            .ToArray();

        double At(double metres) => maps.Average(map => map.At(Uav) * map.At(Uav + new Vector3D(0, metres, 0)));
        Assert.Equal([1, Math.Exp(-0.2), Math.Exp(-1)], [At(0), At(2), At(10)], (a, b) => Math.Abs(a - b) < 0.06);
    }

    [Fact]
    public void An_echo_turns_no_faster_than_the_UAV_flies_and_the_channel_is_flat_over_a_megahertz()
    {
        var scenario = Hall.Parse("[channel]\nmodel = 'factory'");

        var turns = scenario
            .Rays()
            .Zip(scenario.Rays(0.001), (before, after) => Math.Abs((after.Amplitude / before.Amplitude).Phase));
        Assert.InRange(turns.Max(), 0.5 * Hall.Wavenumber * 0.001, Hall.Wavenumber * 0.001);
        Assert.InRange(FlatBand.Of(scenario).Value.Megahertz, 0.8, 1.5);
    }

    /// <summary>Each with its direct ray first.</summary>
    private static FactoryEcho[][] Links(IndoorFactory factory, Vector3D? at = null) =>
        [
            .. Enumerable
                .Range(0, 3000)
                .Select(seed =>
                {
                    var random = SeededRandom.Create(seed, "test");
                    var figures = new LargeScaleMap(factory, Ap, 12, random).At(at ?? Uav);
                    var toUav = ((at ?? Uav) - Ap).Unit();
                    var direct = new FactoryEcho(
                        Math.Sqrt(figures.KFactor / (1 + figures.KFactor)),
                        toUav,
                        toUav * -1,
                        0
                    );
                    return ClusterGenerator.Echoes(figures, toUav, random).Prepend(direct).ToArray();
                }),
        ];

    private static double Spread(FactoryEcho[] rays, Func<FactoryEcho, double> value)
    {
        var mean = rays.Sum(ray => ray.Amplitude.Power() * value(ray));
        return Math.Sqrt(rays.Sum(ray => ray.Amplitude.Power() * Math.Pow(value(ray) - mean, 2)));
    }

    private static double[] Azimuths(FactoryEcho[][] links, Func<FactoryEcho, Vector3D> end)
    {
        Complex Heading(FactoryEcho ray) => new(end(ray).X, end(ray).Y);
        return [.. links.Select(rays => LgDegrees(Spread(rays, ray => (Heading(ray) / Heading(rays[0])).Phase)))];
    }

    private static double[] Zeniths(FactoryEcho[][] links, Func<FactoryEcho, Vector3D> end) =>
        [.. links.Select(rays => LgDegrees(Spread(rays, ray => Math.Acos(end(ray).Z))))];

    private static double LgDegrees(double radians) => Math.Log10(double.RadiansToDegrees(radians));

    private void AssertSpread(string name, double[] values, double mean, double deviation, double tolerance)
    {
        output.WriteLine(
            Invariant($"{name}: mean {values.Average():F3}, median {values.Median():F3}, deviation ")
                + Invariant($"{values.StandardDeviation():F3}")
        );
        Assert.Equal(mean, values.Average(), tolerance);
        Assert.Equal(deviation, values.StandardDeviation(), tolerance);
    }
}
