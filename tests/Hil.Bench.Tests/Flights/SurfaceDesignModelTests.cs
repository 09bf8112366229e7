using System.Text.Json.Nodes;
using Hil.Bench.Flights;
using Hil.Calibration.Results;
using Hil.Core.Channels;
using Hil.Core.Kernels;
using Hil.Core.Surfaces;

namespace Hil.Bench.Tests.Flights;

public class SurfaceDesignModelTests
{
    [Fact]
    public void The_loop_designs_on_the_gain_and_leakage_that_were_fitted_for_each_direction()
    {
        var path = Repository.PathOf("tests/Hil.Bench.Tests/Store/Format1/ap0.calibration.json");
        var json = JsonNode.Parse(File.ReadAllText(path));
        var measured = json["fits"][0]["coefficients"]["directions"][1];
        measured["log_gain"] = new JsonArray(0.3, -0.8);
        measured["leakage"] = new JsonArray(1e-3, 2e-3);
        var calibration = CalibrationFile.Parse(json.ToJsonString(), path);
        var fit = calibration.Fits[0];
        var pattern = Pattern.Uniform(calibration.Surface.ElementCount, 1);

        var response = SurfaceDesignModel.Of(calibration.Surface, 1, calibration).Response;

        // The loop's model differs from the validated one only by the bench's gain.
        var waves = new SteeringMatrix(response, [.. fit.Directions.Select(Arrival.From)]);
        var benchGain = fit.Response.Feeder[0] / response.Feeder[0];
        Assert.Equal(
            fit.Directions.Select(direction => fit.Predict(pattern, direction)),
            waves.Channels(response.Weights(pattern)).Select(channel => channel * benchGain),
            (a, b) => (a - b).Magnitude < 1e-9 * a.Magnitude
        );
    }
}
