using Hil.Bench.Jobs;
using Hil.Calibration.Results;
using Hil.Core.Scenarios;
using Hil.Reports.Charts;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.AspNetCore.Routing;
using static System.FormattableString;

namespace Hil.Host.Service.Api;

/// <summary>The routes for the bench's geometry, and for each surface's pattern and calibration.</summary>
internal sealed class SurfaceRoutes(BenchOperator bench, LiveState state)
{
    public void Map(RouteGroupBuilder api)
    {
        api.MapGet("/bench", Describe).WithSummary("The APs and the UAVs' flight plan.");
        api.MapGet("/patterns", () => state.Patterns.Select(pattern => pattern.Levels.ToArray()))
            .WithSummary("The data pattern, or the edited one, that each AP held last.");

        api.MapGet("/aps/{ap:int}/calibration", Calibration).WithSummary("Maps of the calibration in force, or null.");
        api.MapGet("/aps/{ap:int}/calibration/file", DownloadCalibration)
            .WithSummary("The calibration in force, as a file.");
        api.MapPut("/aps/{ap:int}/calibration/file", UploadCalibrationAsync)
            .WithLargeBody()
            .WithSummary("Put the calibration file in the body in force.");
    }

    private static double[] Coordinates(Vector3D vector) => [vector.X, vector.Y, vector.Z];

    private BenchView Describe()
    {
        var hall = bench.Session.Bench.Scenario;
        var aps = Enumerable.Range(0, hall.AccessPoints.Count).Select(DescribeAp);
        var uavs = hall.Uavs.Select(uav => new UavView(
            Coordinates(Vector3D.Mean(uav.AntennasAt(0))),
            Coordinates(Vector3D.From(uav.Velocity))
        ));
        return new BenchView(bench.Session.Bench.Name, hall.FlightDuration.TotalSeconds, [.. aps], [.. uavs]);
    }

    private ApView DescribeAp(int ap)
    {
        var accessPoint = bench.Session.Bench.Scenario.AccessPoints[ap];
        var surface = accessPoint.Surface;
        var station = bench.StationOf(ap);
        return new ApView(
            station.Spec.NameOf(ap),
            Coordinates(Vector3D.From(accessPoint.Position)),
            surface.Columns,
            surface.Rows,
            station.Controller.Capabilities.HighestLevel,
            station.IsTwin,
            ElementRaster.Of(surface),
            surface.Frequency.Hertz
        );
    }

    private ContentHttpResult DownloadCalibration(int ap)
    {
        var calibration = bench.CalibrationOf(bench.StationOf(ap).Spec.Ap)
            ?? throw new KeyNotFoundException(Invariant($"AP {ap} has no calibration."));
        return TypedResults.Text(CalibrationFile.ToJson(calibration), "application/json");
    }

    private async Task<CalibrationView?> UploadCalibrationAsync(int ap, HttpRequest request)
    {
        const string Source = "the uploaded calibration";
        var station = bench.StationOf(ap);
        var json = await RequestInput.TextAsync(request, Source);
        bench.UseCalibration(station.Spec.Ap, CalibrationFile.Parse(json, Source));
        state.NoteCalibration();
        return Calibration(ap);
    }

    private CalibrationView? Calibration(int ap)
    {
        var surface = bench.StationOf(ap).Spec.Surface;
        if (bench.CalibrationOf(ap) is not { } calibration)
        {
            return null;
        }

        var fit = calibration.At(surface.Frequency);

        var deviation = FeederDeviation.Of(fit);
        return new CalibrationView(
            fit.Summary.Model,
            fit.Summary.ValidationNmseDb,
            [.. fit.Summary.DeadElements.Concat(fit.Summary.StuckElements).Order()],
            deviation.GainDb,
            deviation.PhaseDegrees,
            calibration.Time,
            calibration.Conditions.GetValueOrDefault("run"),
            [.. bench.DoubtsOf(calibration)]
        );
    }
}
