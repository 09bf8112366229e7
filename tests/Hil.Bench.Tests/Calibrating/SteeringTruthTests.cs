using Hil.Benchmarks.Calibration;
using Hil.Calibration.Steering;

namespace Hil.Bench.Tests.Calibrating;

/// <summary>Patterns that are designed on a fit to noisy readings, and judged on the simulator's truth.</summary>
public class SteeringTruthTests
{
    [Theory]
    [Trait("Category", "Slow")]
    [InlineData("PIN 16 x 16")]
    [InlineData("PIN 8 x 8, loaded, sagging supply")]
    [InlineData("Varactor 8 x 8, loaded")]
    [InlineData("PIN 8 x 6, cavity")]
    [InlineData("PIN 12 x 8 in blocks of 1 x 2")]
    public void A_beam_is_within_a_third_of_a_decibel_of_a_phase_search_on_the_truth(string name)
    {
        var steered = SteeringCase.All[name];
        var designer = new BeamDesigner(steered.Fit);
        var beams = SteeringCase.Directions(3);

        foreach (var (beam, row) in beams.Zip(designer.Codebook(SteeringCase.Directions(1000))))
        {
            var result = designer.Design(row.Request);

            var referenceDb = steered.ReferenceDb(beam);
            Assert.Equal(referenceDb, steered.TrueDb(result.Pattern, beam), 0.3);
            Assert.Equal(referenceDb, steered.TrueDb(row.Pattern, beam), 0.3);
            Assert.Equal(steered.TrueDb(result.Pattern, beam), result.BeamsDb[0], 0.2);
            Assert.Equal(steered.TrueDb(result.NominalPattern, beam), result.NominalBeamsDb[0], 0.2);
        }
    }

    [Fact]
    public void A_null_is_40_dB_deep_on_the_truth_and_costs_under_1_dB()
    {
        var steered = SteeringCase.All["PIN 16 x 16"];
        var designer = new BeamDesigner(steered.Fit);

        foreach (var request in SteeringCase.BeamsWithNulls(3))
        {
            var pattern = designer.Design(request).Pattern;

            var beamDb = steered.TrueDb(pattern, request.Beams[0]);
            Assert.InRange(beamDb - steered.TrueDb(pattern, request.Nulls[0]), 40, 400);
            Assert.InRange(steered.ReferenceDb(request.Beams[0]) - beamDb, -0.1, 1);
        }
    }
}
