using Hil.Association.Patterns;
using Hil.Bench.Jobs;
using Hil.Bench.Running;
using Hil.Bench.Stations;
using Hil.Calibration.Files;
using Hil.Calibration.Measurements;
using Hil.Calibration.Results;
using Hil.Calibration.Steering;
using Hil.Core.Input;
using Hil.Core.Responses;
using Hil.Core.Surfaces;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Mvc;
using Microsoft.AspNetCore.Routing;
using static System.FormattableString;

namespace Hil.Host.Service.Api;

/// <summary>What a surface's model says: beams, steered patterns and predictions. Nothing is latched.</summary>
internal sealed class ModelRoutes(BenchOperator bench)
{
    private const int BeamSize = 81;
    private const int MostPredictions = 2_000_000;

    public void Map(RouteGroupBuilder api)
    {
        api.MapPost("/aps/{ap:int}/beam", Beam).WithSummary("The beam that the model predicts for a pattern.");
        api.MapGet("/aps/{ap:int}/hologram", Hologram).WithSummary("The drawing's hologram for a direction.");
        api.MapPost("/aps/{ap:int}/steer", SteerAsync).WithSummary("The best pattern on the calibration in force.");
        api.MapPost("/aps/{ap:int}/predict", PredictAsync)
            .WithLargeBody()
            .WithSummary("The readings that the model expects from a far source.");
    }

    private BeamView Beam(int ap, PatternBody body, [FromQuery(Name = "frequency_hz")] double? hertz)
    {
        var pattern = bench.PatternOf(ap, body.Levels);
        var station = bench.StationOf(ap);
        var frequency = ApInput.FrequencyOf(hertz) ?? station.Spec.Surface.Frequency;
        var fit = bench.CalibrationOf(ap)?.Near(frequency);
        var response = fit?.WholeResponse ?? SurfaceResponse.Nominal(station.Spec.Surface.AtFrequency(frequency));
        var map = BeamMap.Of(response, pattern, BeamSize);

        // Amplitudes from 0 to 1 that follow a wave collect 1 / pi of the sum of the elements' magnitudes.
        var top = station.Controller.Capabilities.HighestLevel / (response.Surface.WireLevels - 1.0);
        var steered =
            response
                .Feeder.Zip(response.Curves, (feeder, curve) => (feeder * (curve.At(top) - curve.At(0))).Magnitude)
                .Sum() / Math.PI;
        return new BeamView(
            BeamSize,
            map.Decibels,
            fit is not null,
            Decibels.OfPower(map.PeakPower),
            Decibels.OfAmplitude(steered),
            UnitOf(station, fit)
        );
    }

    private PatternBody Hologram(
        int ap,
        [FromQuery(Name = "theta_deg")] double theta,
        [FromQuery(Name = "phi_deg")] double phi
    )
    {
        var station = bench.StationOf(ap);
        var pattern = Pattern.Quantise(
            station.Spec.Surface.Hologram(ApInput.DirectionOf(theta, phi)),
            station.Controller.Capabilities.HighestLevel + 1
        );
        return new PatternBody([.. pattern.Levels.ToArray()]);
    }

    private Task<SteerView[]> SteerAsync(int ap, SteerRequest body, CancellationToken cancellationToken)
    {
        var station = bench.StationOf(ap);
        var frequency = ApInput.FrequencyOf(body.FrequencyHz) ?? station.Spec.Surface.Frequency;
        var fit = bench.CalibrationOf(ap)?.At(frequency);
        var designer = fit is null
            ? new BeamDesigner(station.Spec.Surface.AtFrequency(frequency))
            : new BeamDesigner(fit);
        var request = new BeamRequest
        {
            Beams = ApInput.DirectionsOf(body.Beams, "beams"),
            Nulls = ApInput.DirectionsOf(body.Nulls, "nulls"),
            SidelobeCeilingDb = body.SidelobesDb,
            HighestLevel = Math.Min(
                station.Controller.Capabilities.HighestLevel,
                fit?.Summary.HighestLevel ?? int.MaxValue
            ),
        };
        SteerView View(SteeredPattern steered) =>
            new(
                [.. steered.Pattern.Levels.ToArray()],
                [.. steered.NominalPattern.Levels.ToArray()],
                steered.BeamsDb,
                steered.NominalBeamsDb,
                steered.NullsDb,
                body.Codebook is null ? steered.SidelobeDb : null,
                UnitOf(station, fit),
                fit is not null,
                steered.Warnings
            );
        return Computation.RunAsync(
            () =>
                body.Codebook is null
                    ? [View(designer.Design(request, cancellationToken))]
                    : designer
                        .Codebook(ApInput.DirectionsOf(body.Codebook, "codebook"), request, cancellationToken)
                        .Select(View)
                        .ToArray(),
            cancellationToken
        );
    }

    private Task<PredictionsView> PredictAsync(int ap, PredictRequest body, CancellationToken cancellationToken)
    {
        var patterns = bench.PatternsOf(ap, body.Patterns);
        var directions = ApInput.DirectionsOf(body.Directions, "directions");
        if ((long)patterns.Length * directions.Length is < 1 or > MostPredictions)
        {
            throw new InputException(
                Invariant($"{patterns.Length} patterns at {directions.Length} directions ")
                    + Invariant($"were asked for; from 1 to {MostPredictions} readings are allowed.")
            );
        }

        var surface = bench.StationOf(ap).Spec.Surface;
        var frequency = ApInput.FrequencyOf(body.FrequencyHz) ?? surface.Frequency;
        var rows = directions.SelectMany(direction =>
            patterns.Select(pattern => new PatternRow(pattern) { Direction = direction, Frequency = frequency })
        );
        var calibration = bench.CalibrationOf(ap);
        return Computation.RunAsync(
            () =>
            {
                var predictions = calibration is null
                    ? PatternPredictions.Of(rows, surface.AtFrequency(frequency), cancellationToken)
                    : PatternPredictions.Of(rows, calibration, cancellationToken);
                return new PredictionsView(
                    [.. predictions.Values.Select(value => value.Real)],
                    [.. predictions.Values.Select(value => value.Imaginary)],
                    calibration is not null,
                    [.. calibration?.Warnings ?? [], .. predictions.Notes]
                );
            },
            cancellationToken
        );
    }

    private static string UnitOf(Station station, FrequencyFit? fit) =>
        fit is null ? "dB" : station.Receiver.Capabilities.LevelUnit;
}
