using Hil.Core.Input;
using Hil.Core.Kernels;

namespace Hil.Core.Tests.Channels;

public class RoomTests
{
    private const string Room = Hall.OneLink + "[channel]\nmodel = 'room'\n";
    private const double Light = 299_792_458;

    [Theory]
    [InlineData(-5)]
    [InlineData(7)]
    public void The_echoes_carry_the_power_that_the_K_factor_gives_them(int decibels)
    {
        var rays = Hall.Parse(Room + $"k_factor_db = {decibels}").Rays();

        Assert.Equal(30, rays.Length);
        Assert.Equal(
            decibels,
            10 * Math.Log10(rays[0].Amplitude.Power() / rays.Skip(1).Sum(ray => ray.Amplitude.Power())),
            1e-9
        );
    }

    [Fact]
    public void The_floor_and_the_walls_mirror_the_UAV()
    {
        var lengths = Hall.Parse(Room).Rays().Take(6).Select(ray => ray.Delay * Light);

        // From (3, 4, 11) to the images of (6, 8, 1) in z = 0, x = 0, x = 40, y = 0 and y = 30.
        double[] squares = [125, 169, 197, 5157, 253, 2413];
        Assert.Equal(squares.Select(Math.Sqrt), lengths, (a, b) => Math.Abs(a - b) < 1e-9);
    }

    [Fact]
    public void In_flight_every_rays_phase_follows_its_length()
    {
        var scenario = Hall.Parse(Room);

        Assert.All(scenario.Rays(1).Zip(scenario.Rays(1.002)), ray =>
        {
            var longer = (ray.Second.Delay - ray.First.Delay) * Light;
            Assert.InRange(Math.Abs(longer), 0, 0.002);
            Assert.Equal(-Hall.Wavenumber * longer, (ray.Second.Amplitude / ray.First.Amplitude).Phase, 1e-6);
        });
    }

    [Fact]
    public void A_shelf_weakens_a_ray_by_the_length_inside_it()
    {
        const string Shelf = "[[channel.shelf]]\nfrom = [0, 0, 2]\nto = [20, 20, 4]\nattenuation = '3 dB/m'";
        var free = Hall.Parse(Room).Rays();
        var blocked = Hall.Parse(Room + Shelf).Rays();

        double LossDb(int ray) => 20 * Math.Log10(free[ray].Amplitude.Magnitude / blocked[ray].Amplitude.Magnitude);
        Assert.Equal(3 * 2 * Math.Sqrt(125) / 10, LossDb(0), 1e-9);
        Assert.Equal(3 * 2 * 13.0 / 12, LossDb(1), 1e-9);
    }

    [Theory]
    [InlineData("size = [5, 30, 12]", "the flight of uav[0] is at (6, 8, 1); it must be inside")]
    [InlineData("size = [40, 10, 12]", "the flight of uav[0] is at (6, 12, 1)")]
    [InlineData("sight = 'never'", "channel.sight is not a known key")]
    [InlineData("rays = 'a.csv'", "give only one of model, rays and fields")]
    public void An_impossible_room_is_refused(string key, string message) =>
        Assert.Contains(
            message,
            Assert.Throws<InputException>(() => Hall.Parse(Room + key)).Message,
            StringComparison.Ordinal
        );
}
