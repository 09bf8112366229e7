using Hil.Association.Patterns;
using Hil.Bench.Jobs;
using Hil.Bench.Stations;
using Hil.Calibration.Results;
using Hil.Core.Channels;
using Hil.Core.Input;
using Hil.Core.Scenarios;
using Hil.Core.Surfaces;
using Hil.Host.Reports;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Mvc;
using Microsoft.AspNetCore.Routing;
using static System.FormattableString;

namespace Hil.Host.Service.Api;

/// <summary>The bench's geometry, and each surface's pattern, beam and calibration.</summary>
internal sealed class SurfaceRoutes(BenchOperator bench, LiveState state)
{
    private const int BeamSize = 81;

    public void Map(RouteGroupBuilder api)
    {
        api.MapGet("/bench", Describe).WithSummary("The APs and the UAVs' flight plan.");
        api.MapGet("/patterns", () => state.Patterns.Select(pattern => pattern.Levels.ToArray()))
            .WithSummary("The data pattern, or the edited one, that each AP held last.");
        api.MapPut("/aps/{ap:int}/pattern", ApplyAsync)
            .WithSummary("Latch a pattern, leave it on, and take one reading with the tone on.");
        api.MapPost("/aps/{ap:int}/beam", Beam)
            .WithSummary("The beam that the model predicts for a pattern. Nothing is latched.");
        api.MapGet("/aps/{ap:int}/hologram", Hologram).WithSummary("The holographic pattern for a direction.");
        api.MapGet("/aps/{ap:int}/calibration", Calibration).WithSummary("Maps of the calibration in force, or null.");
    }

    private static double[] Triple(Vector3D v) => [v.X, v.Y, v.Z];

    private BenchView Describe()
    {
        var (name, hall) = (bench.Session.Bench.Name, bench.Session.Bench.Scenario);
        var aps = hall.AccessPoints.Select(
            (ap, l) =>
            {
                var station = StationOf(l);
                return new ApView(
                    station.Spec.NameOf(l),
                    Triple(Vector3D.From(ap.Position)),
                    ap.Surface.Columns,
                    ap.Surface.Rows,
                    station.Controller.Capabilities.HighestLevel,
                    station.Spec.IsSimulated,
                    ElementRaster.Of(ap.Surface)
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

    private async Task<ReadingView> ApplyAsync(int ap, PatternBody body, CancellationToken cancellationToken)
    {
        var (pattern, receiver) = (Read(ap, body), StationOf(ap).Receiver.Capabilities);
        var reading = await bench.ApplyAndReadAsync(ap, pattern, cancellationToken);
        state.SetPattern(ap, pattern);
        var decibels = 20 * Math.Log10(Math.Max(reading.Magnitude, 1e-20));
        var phase = receiver.Coherence == Coherence.Throughout ? double.RadiansToDegrees(reading.Phase) : (double?)null;
        return receiver.HasSource
            ? new ReadingView(decibels, "dB", phase)
            : new ReadingView(decibels + 30, "dBm", phase);
    }

    private BeamView Beam(int ap, PatternBody body)
    {
        var pattern = Read(ap, body);
        var model = bench.ModelOf(ap);
        return new BeamView(BeamSize, BeamMap.Decibels(model.Response, pattern, BeamSize), model.IsCalibrated);
    }

    private PatternBody Hologram(
        int ap,
        [FromQuery(Name = "theta_deg")] double theta,
        [FromQuery(Name = "phi_deg")] double phi
    )
    {
        if (!(Math.Abs(theta) <= 90 && Math.Abs(phi) <= 360))
        {
            throw new InputException(
                Invariant($"theta_deg is {theta} and phi_deg is {phi}; they must be within 90 and 360 of zero.")
            );
        }

        var station = StationOf(ap);
        var pattern = Pattern.Quantise(
            station.Spec.Surface.Hologram(Direction.FromDegrees(theta, phi)),
            station.Controller.Capabilities.HighestLevel + 1
        );
        return new PatternBody([.. pattern.Levels.ToArray()]);
    }

    private CalibrationView? Calibration(int ap)
    {
        var surface = StationOf(ap).Spec.Surface;
        if (bench.CalibrationOf(ap)?.At(surface.Frequency) is not { } fit)
        {
            return null;
        }

        var deviation = FeederDeviation.Of(fit);
        return new CalibrationView(
            fit.Summary.Model,
            fit.Summary.ValidationNmseDb,
            [.. fit.Summary.DeadElements.Concat(fit.Summary.StuckElements).Order()],
            deviation.GainDb,
            deviation.PhaseDegrees
        );
    }

    private Station StationOf(int ap) =>
        ap >= 0 && ap < state.Patterns.Count
            ? bench.Session.StationOf(ap)
            : throw new KeyNotFoundException(
                Invariant($"There is no AP {ap}; the bench has APs 0 to {state.Patterns.Count - 1}.")
            );

    private Pattern Read(int ap, PatternBody body)
    {
        var board = StationOf(ap).Controller.Capabilities;
        if (body.Levels?.Length != board.ElementCount)
        {
            throw new InputException(
                Invariant($"levels has {body.Levels?.Length ?? 0} entries; AP {ap} has {board.ElementCount} elements.")
            );
        }

        return body.Levels.AsSpan().IndexOfAnyExceptInRange(0, board.HighestLevel) is >= 0 and var n
            ? throw new InputException(
                Invariant($"levels[{n}] is {body.Levels[n]}; AP {ap} allows 0 to {board.HighestLevel}.")
            )
            : new Pattern(Array.ConvertAll(body.Levels, level => (ushort)level));
    }
}
