using Hil.Core.Surfaces;
using Hil.Core.Surfaces.Feeds;
using Hil.SimulatedDevices.Physics;
using Hil.SimulatedDevices.Physics.Surfaces;
using UnitsNet;

namespace Hil.SimulatedDevices.Tests.Physics;

public class LoadedFeedTests
{
    // An element that takes a share k of the guided power is a shunt admittance y = k on a matched line, which passes
    // 1 / (1 + y / 2).
    [Fact]
    public void A_row_on_a_matched_line_passes_what_a_cascade_of_shunt_admittances_does()
    {
        var surface = new Surface(2, 1, Length.FromMillimeters(5), Length.FromMillimeters(25), 2).WithFeed(
            FeedNetwork.RowWaveguides(FeedEnd.Left)
        );
        var impairments = new Impairments
        {
            Loading = new FeedLoading { Strength = 0.3, EndReflection = 0 },
        };

        var truth = SurfaceTruth.Draw(surface, impairments, new Random(1));

        var step = truth.Feeder[1] / truth.Feeder[0];
        var transmission = 1 / 1.15;
        var reflection = -0.15 / 1.15;
        var atSecond = transmission * step * transmission / (1 - (reflection * reflection * step * step));
        var weights = truth.Weights(new Pattern([1, 1]));
        Assert.InRange(((weights[1] / truth.Feeder[0]) - atSecond).Magnitude, 0, 1e-9);
    }
}
