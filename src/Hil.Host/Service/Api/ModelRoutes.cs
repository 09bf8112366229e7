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
using Hil.Host.Settings;
using Hil.Host.Steering;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Mvc;
using Microsoft.AspNetCore.Routing;
using static System.FormattableString;

namespace Hil.Host.Service.Api;

/// <summary>
/// The routes that ask a surface's model for beams, steered patterns and predictions. Nothing is latched.
/// </summary>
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
        var frequency = RequestInput.FrequencyOf(hertz) ?? station.Spec.Surface.Frequency;
        var fit = bench.CalibrationOf(ap)?.Near(frequency);
        var response = fit?.WholeResponse ?? SurfaceResponse.Nominal(station.Spec.Surface.AtFrequency(frequency));
        var map = BeamMap.Of(response, pattern, BeamSize);

        var steered = SteeredAmplitude(response, station.Controller.Capabilities.HighestLevel);
        return new BeamView(
            BeamSize,
            map.Decibels,
            fit is not null,
            Decibels.OfPower(map.PeakPower),
            Decibels.OfAmplitude(steered),
            UnitOf(station, fit)
        );
    }

    /// <summary>
    /// About the amplitude of a steered beam: the sum over the elements of |feeder (highest level - level 0)|, over pi.
    /// Amplitudes from 0 to 1 that follow a wave collect 1 / pi of the sum of the elements' magnitudes.
    /// </summary>
    private static double SteeredAmplitude(SurfaceResponse response, int highestLevel)
    {
        var highestDrive = highestLevel / (response.Surface.WireLevels - 1.0);
        var swings = response.Feeder.Zip(response.Curves, (feeder, curve) =>
            feeder * (curve.At(highestDrive) - curve.At(0))
        );
        return swings.Sum(swing => swing.Magnitude) / Math.PI;
    }

    private PatternBody Hologram(
        int ap,
        [FromQuery(Name = "theta_deg")] double theta,
        [FromQuery(Name = "phi_deg")] double phi
    )
    {
        var station = bench.StationOf(ap);
        var hologram = station.Spec.Surface.Hologram(DirectionInput.Json.Read(theta, phi));
        var pattern = Pattern.Quantise(hologram, station.Controller.Capabilities.HighestLevel + 1);
        return new PatternBody([.. pattern.Levels.ToArray()]);
    }

    private Task<SteerView[]> SteerAsync(int ap, SteerRequest body, CancellationToken cancellationToken)
    {
        var station = bench.StationOf(ap);
        var frequency = RequestInput.FrequencyOf(body.FrequencyHz) ?? station.Spec.Surface.Frequency;
        var fit = bench.CalibrationOf(ap)?.At(frequency);
        var source = fit is null
            ? SteeringSource.Nominal(station.Spec.Surface.AtFrequency(frequency))
            : SteeringSource.Calibrated(fit);
        var request = new BeamRequest
        {
            Beams = RequestInput.DirectionsOf(body.Beams, "beams"),
            Nulls = RequestInput.DirectionsOf(body.Nulls, "nulls"),
            SidelobeCeilingDb = body.SidelobesDb,
            HighestLevel = Math.Min(
                station.Controller.Capabilities.HighestLevel,
                fit?.Summary.HighestLevel ?? int.MaxValue
            ),
        };
        var codebook = body.Codebook is null ? null : RequestInput.DirectionsOf(body.Codebook, "codebook");
        SteerView View(SteeredPattern steered) =>
            new(
                [.. steered.Pattern.Levels.ToArray()],
                [.. steered.NominalPattern.Levels.ToArray()],
                steered.BeamsDb,
                steered.NominalBeamsDb,
                steered.NullsDb,
                codebook is null ? steered.SidelobeDb : null,
                UnitOf(station, fit),
                fit is not null,
                steered.Warnings
            );
        return Computation.RunAsync(
            () => source.Design(request, codebook, cancellationToken).Select(View).ToArray(),
            cancellationToken
        );
    }

    private Task<PredictionsView> PredictAsync(int ap, PredictRequest body, CancellationToken cancellationToken)
    {
        var patterns = bench.PatternsOf(ap, body.Patterns);
        var directions = RequestInput.DirectionsOf(body.Directions, "directions");
        if ((long)patterns.Length * directions.Length is < 1 or > MostPredictions)
        {
            throw new InputException(
                Invariant($"{patterns.Length} patterns at {directions.Length} directions were asked for; ")
                    + Invariant($"from 1 to {MostPredictions} readings are allowed.")
            );
        }

        var surface = bench.StationOf(ap).Spec.Surface;
        var frequency = RequestInput.FrequencyOf(body.FrequencyHz) ?? surface.Frequency;
        var rows = directions.SelectMany(direction =>
            patterns.Select(pattern => new PatternRow(pattern) { Direction = direction, Frequency = frequency })
        );
        var calibration = bench.CalibrationOf(ap);
        PredictionsView Predict()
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
        }

        return Computation.RunAsync(Predict, cancellationToken);
    }

    private static string UnitOf(Station station, FrequencyFit? fit) =>
        fit is null ? "dB" : station.Receiver.Capabilities.LevelUnit;
}
