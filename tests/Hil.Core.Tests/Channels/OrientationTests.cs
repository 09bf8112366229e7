using Hil.Core.Channels;
using Hil.Core.Input;
using Hil.Core.Scenarios;

namespace Hil.Core.Tests.Channels;

public class OrientationTests
{
    [Fact]
    public void A_UAV_behind_the_surface_is_not_heard_and_is_named()
    {
        var scenario = Hall.Parse(Hall.OneLink.Replace("8, 1]", "8, 15]", StringComparison.Ordinal));

        Assert.Equal(0, scenario.Field().MeanPower(0));
        Assert.Equal(0, HallChannel.At(scenario, default).ArrivalsAt(0)[0].Amplitude);
        Assert.StartsWith(
            "uav[0] is behind the surface of ap[0]",
            HallWarnings.BehindSurfaces(scenario),
            StringComparison.Ordinal
        );
        Assert.Null(HallWarnings.BehindSurfaces(Hall.Parse(Hall.OneLink)));
    }

    // The UAV lies at (3, 4, -10) from the AP.
    [Theory]
    [InlineData("", 3, 4, 10)]
    [InlineData("facing = [0, 1, 0]", 3, -10, 4)]
    [InlineData("facing = [2, 0, 0]", 4, 10, 3)]
    [InlineData("x_axis = [0, 1, 0]", 4, -3, 10)]
    [InlineData("facing = [3, 0, -10]", 0, 4, 10.440307)]
    public void The_direction_cosines_are_taken_in_the_surfaces_own_frame(
        string keys,
        double x,
        double y,
        double normal
    )
    {
        var wave = HallChannel.At(Hall.Parse(Hall.OneLink + keys), default).ArrivalsAt(0)[0];

        var distance = Math.Sqrt(125);
        Assert.Equal([x, y, normal], [wave.U * distance, wave.V * distance, wave.Cosine * distance], (a, b) =>
            Math.Abs(a - b) < 1e-5
        );
    }

    [Theory]
    [InlineData("facing = [0, 0, 0]", "line 6: ap[0].facing has no length")]
    [InlineData("x_axis = [0, 0, 1]", "line 6: ap[0].x_axis lies along")]
    public void An_undefined_orientation_is_refused(string keys, string message) =>
        Assert.Contains(
            message,
            Assert.Throws<InputException>(() => Hall.Parse(Hall.OneLink + keys)).Message,
            StringComparison.Ordinal
        );

    [Fact]
    public void Survey_errors_have_the_sizes_asked_for()
    {
        var plan = Hall.Parse("fleet.count = 400");
        var truth = new SurveyErrors { Position = 0.1, TiltDegrees = 2 }.Truth(plan);
        var wandering = new SurveyErrors { Wander = 0.05 }.Truth(plan);

        static double Rms(IEnumerable<Vector3D> offsets) =>
            Math.Sqrt(offsets.Average(offset => offset.Dot(offset)) / 3);
        Assert.Equal(0.1, Rms(truth.Uavs.Zip(plan.Uavs, (a, b) => a.AntennasAt(1)[0] - b.AntennasAt(1)[0])), 0.008);
        Assert.Equal(
            0.05,
            Rms(wandering.Uavs.Zip(plan.Uavs, (a, b) => a.AntennasAt(1)[0] - b.AntennasAt(1)[0])),
            0.005
        );

        // Only the two turns about axes in the surface move its normal.
        var tilts = truth.AccessPoints.Select(ap => double.RadiansToDegrees(Math.Acos(-ap.Orientation.Normal.Z)));
        Assert.Equal(2 * Math.Sqrt(2), Math.Sqrt(tilts.Average(tilt => tilt * tilt)), 1.0);
    }
}
