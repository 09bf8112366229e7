using Hil.Bench.Jobs;
using Hil.Calibration.Results;
using Hil.Core.Scenarios;
using Hil.Host.Reports;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.AspNetCore.Routing;
using static System.FormattableString;

namespace Hil.Host.Service.Api;

/// <summary>The bench's geometry, and each surface's pattern and calibration.</summary>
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

    private static double[] Triple(Vector3D v) => [v.X, v.Y, v.Z];

    private BenchView Describe()
    {
        var name = bench.Session.Bench.Name;
        var hall = bench.Session.Bench.Scenario;
        var aps = hall.AccessPoints.Select(
            (ap, l) =>
            {
                var station = bench.StationOf(l);
                return new ApView(
                    station.Spec.NameOf(l),
                    Triple(Vector3D.From(ap.Position)),
                    ap.Surface.Columns,
                    ap.Surface.Rows,
                    station.Controller.Capabilities.HighestLevel,
                    station.IsTwin,
                    ElementRaster.Of(ap.Surface),
                    ap.Surface.Frequency.Hertz
                );
            }
        );
        return new BenchView(
            name,
            hall.FlightDuration.TotalSeconds,
            [.. aps],
            [
                .. hall.Uavs.Select(uav => new UavView(
                    Triple(Vector3D.Mean(uav.AntennasAt(0))),
                    Triple(Vector3D.From(uav.Velocity))
                )),
            ]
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
        bench.UseCalibration(station.Spec.Ap, CalibrationFile.Parse(await ApInput.TextAsync(request, Source), Source));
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
