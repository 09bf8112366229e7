using System.Numerics;
using Hil.Core.Channels;
using Hil.Core.Input;
using Hil.Core.Kernels;
using Hil.Core.Responses;
using Hil.Core.Surfaces;

namespace Hil.Core.Tests.Surfaces;

public class LayoutTests
{
    private const double Wavenumber = 2 * Math.PI / 0.025;

    [Theory]
    [InlineData("columns = 2\nrows = 2\npitch = ['4 mm', '10 mm']", -0.002, 0.005)]
    [InlineData("positions = [[0, 0], [0.01, 0], ['-3 mm', '7 mm']]", -0.003, 0.007)]
    public void A_wave_reaches_an_element_with_the_phase_of_its_position(string keys, double x, double y) =>
        Assert.InRange(
            (
                Read(keys).Steering(0.3, -0.5)[2]
                - Complex.FromPolarCoordinates(1, Wavenumber * ((0.3 * x) - (0.5 * y)))
            ).Magnitude,
            0,
            1e-12
        );

    [Theory]
    [InlineData("row_waveguides = 'left'", 0, 0)]
    [InlineData("row_waveguides = 'right'", 0.01, 0.01)]
    [InlineData("row_waveguides = 'alternating'", 0, 0.01)]
    public void A_row_waveguide_delays_each_element_by_its_distance_from_the_fed_end(
        string keys,
        double inFirstRow,
        double inSecondRow
    )
    {
        var feeder = Read("columns = 3\nrows = 2\nguided_wavenumber = 100\n" + keys).NominalFeeder();

        Assert.Equal(-100 * inFirstRow, feeder[0].Phase, 1e-12);
        Assert.Equal(-100 * inSecondRow, feeder[3].Phase, 1e-12);
    }

    [Fact]
    public void Two_feeds_half_a_guided_wavelength_apart_cancel_and_a_horn_follows_its_pattern()
    {
        var cancelled = Read("positions = [[0, 0]]\nfeeds = [[0.01, 0], [0.0225, 0]]").NominalFeeder();
        var lit = Read("positions = [[0, 0], [0.03, 0]]\nhorn = [0, 0, 0.04]\nhorn_exponent = 2").NominalFeeder();

        Assert.Equal(0, cancelled[0].Magnitude, 1e-12);
        Assert.InRange(
            ((lit[1] / lit[0]) - Complex.FromPolarCoordinates(Math.Pow(0.8, 3.5), -Wavenumber * 0.01)).Magnitude,
            0,
            1e-12
        );
    }

    [Theory]
    [InlineData("group = [2, 3]")]
    [InlineData("controls = [0, 1, 2, 0, 1, 2, 2, 2, 1, 0, 0, 1]")]
    public void Radiators_that_share_a_control_respond_as_if_each_had_that_level(string keys)
    {
        var shared = Read("columns = 4\nrows = 3\nlevels = 4\nfeed = [0.003, 0.001]\n" + keys);
        var pattern = new Pattern([.. Enumerable.Range(1, shared.ElementCount).Select(n => (ushort)n)]);
        var direction = Direction.FromDegrees(40, 25);

        var expected = SurfaceResponse
            .Nominal(shared.Radiators)
            .Predict(new Pattern([.. shared.Layout.Controls.Select(n => pattern[n])]), direction);

        var response = SurfaceResponse.Nominal(shared);
        Assert.InRange((response.Predict(pattern, direction) - expected).Magnitude, 0, 1e-12);
        Assert.InRange(
            (
                new SteeringMatrix(response, [Arrival.From(direction)]).Channels(response.Weights(pattern))[0]
                - expected
            ).Magnitude,
            0,
            1e-12
        );
    }

    [Theory]
    [InlineData("columns = 2\npositions = [[0, 0]]", "columns is given beside positions")]
    [InlineData("positions = [[0, 0], [0, 0]]", "positions[1] is a position that the list already has")]
    [InlineData("columns = 4\ngroup = [3, 1]", "group[0] is 3; it must be a divisor of 4")]
    [InlineData("columns = 3\nrows = 1\ncontrols = [0, 2, 2]", "gives no radiator to element 1")]
    [InlineData("feed = [0, 0]\nhorn = [0, 0, 1]", "horn is given beside feed")]
    [InlineData("horn = [0, 0, 0]", "must have a z above 0")]
    public void An_impossible_surface_is_refused_with_the_key(string keys, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => Read(keys)).Message, StringComparison.Ordinal);

    private static Surface Read(string keys) =>
        SurfaceReader.Read(TomlDocument.Parse("[surface]\n" + keys, "surface.toml"));
}
