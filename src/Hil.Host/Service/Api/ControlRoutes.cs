using System.Numerics;
using Hil.Bench.Jobs;
using Hil.Bench.Procedures;
using Hil.Bench.Store;
using Hil.Calibration.Measurements;
using Hil.Core.Channels;
using Hil.Core.Input;
using Hil.Host.Settings;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.AspNetCore.Routing;
using static System.FormattableString;

namespace Hil.Host.Service.Api;

/// <summary>
/// The routes that work the bench between jobs: the table, the frequency, RF, and readings asked for one by one.
/// </summary>
internal sealed class ControlRoutes(BenchOperator bench, LiveState state)
{
    private const int MostPatterns = 100_000;

    public void Map(RouteGroupBuilder api)
    {
        api.MapGet("/aps/{ap:int}/setup", DescribeAsync)
            .WithSummary("The table's angle, the frequency, and whether RF is on.");
        api.MapPut("/aps/{ap:int}/setup", SetAsync).WithSummary("Turn the table, set the frequency, or switch RF.");
        api.MapPut("/aps/{ap:int}/pattern", ApplyAsync)
            .WithSummary("Latch a pattern, leave it on, and take one reading.");
        api.MapPost("/aps/{ap:int}/readings", ReadAsync)
            .WithLargeBody()
            .WithSummary("Measure patterns now, and store the readings.");
        api.MapPost("/readings/end", EndAsync).WithSummary("End the run that holds such readings, and switch RF off.");
    }

    private async Task<SetupView> DescribeAsync(int ap, CancellationToken cancellationToken)
    {
        var setup = await bench.Manual.DescribeAsync(bench.StationOf(ap), bench.Queue.IsIdle, cancellationToken);
        return new SetupView(
            setup.Direction?.Theta.Degrees,
            setup.Direction?.Phi.Degrees,
            setup.Frequency.Hertz,
            setup.IsRfOn,
            setup.HasTurntable
        );
    }

    private async Task<SetupView> SetAsync(int ap, SetupRequest request, CancellationToken cancellationToken)
    {
        var station = bench.StationOf(ap);
        var direction = DirectionInput.Json.ReadOptional(request.ThetaDeg, request.PhiDeg);
        var frequency = RequestInput.FrequencyOf(request.FrequencyHz);
        await bench.BorrowAsync(
            token => bench.Manual.SetAsync(station, direction, frequency, request.Rf, token),
            cancellationToken
        );
        return await DescribeAsync(ap, cancellationToken);
    }

    private async Task<ReadingView> ApplyAsync(int ap, PatternBody body, CancellationToken cancellationToken)
    {
        var batch = new PatternBatch([bench.PatternOf(ap, body.Levels)]);
        var (runId, chunks) = await MeasureAsync(ap, batch, name: null, cancellationToken);
        var chunk = chunks[0];
        var reading = chunk.Readings[0];
        var phase = chunk.Coherence == Coherence.Throughout ? double.RadiansToDegrees(reading.Phase) : (double?)null;
        return new ReadingView(
            Decibels.OfAmplitude(reading),
            UnitOf(ap),
            phase,
            chunk.Direction?.Theta.Degrees,
            chunk.Direction?.Phi.Degrees,
            chunk.Frequency.Hertz,
            runId
        );
    }

    private async Task<ReadingsView> ReadAsync(int ap, ReadingsRequest request, CancellationToken cancellationToken)
    {
        if (request.Patterns?.Length > MostPatterns)
        {
            throw new InputException(
                Invariant($"patterns has {request.Patterns.Length} entries; ")
                    + Invariant($"at most {MostPatterns} are allowed, and a measure job takes more.")
            );
        }

        var batch = new PatternBatch(bench.PatternsOf(ap, request.Patterns))
        {
            Direction = DirectionInput.Json.ReadOptional(request.ThetaDeg, request.PhiDeg),
            Frequencies = RequestInput.FrequencyOf(request.FrequencyHz) is { } frequency ? [frequency] : [],
            Port = request.Port,
        };
        var (runId, chunks) = await MeasureAsync(ap, batch, request.Name, cancellationToken);

        // Phases that hold only within a capture would mislead a caller who compares two replies.
        var hasPhase = chunks[0].Coherence == Coherence.Throughout;
        Complex[] readings =
        [
            .. chunks.SelectMany(chunk => chunk.Readings).Select(reading => hasPhase ? reading : reading.Magnitude),
        ];
        return new ReadingsView(
            runId,
            [.. readings.Select(reading => reading.Real)],
            [.. readings.Select(reading => reading.Imaginary)],
            hasPhase,
            UnitOf(ap)
        );
    }

    private async Task<NoContent> EndAsync(CancellationToken cancellationToken)
    {
        // A job has ended the run and switched RF off by beginning.
        if (bench.Queue.IsIdle)
        {
            await bench.BorrowAsync(
                async token =>
                {
                    bench.Manual.EndRun();
                    await bench.Manual.SwitchOffAsync(token);
                },
                cancellationToken
            );
        }

        return TypedResults.NoContent();
    }

    private async Task<(string RunId, Chunk[] Chunks)> MeasureAsync(
        int ap,
        PatternBatch batch,
        string? name,
        CancellationToken cancellationToken
    )
    {
        (string, Chunk[]) measured = ("", []);
        await bench.BorrowAsync(
            async token => measured = await bench.Manual.ReadAsync(bench.StationOf(ap), batch, name, token),
            cancellationToken
        );
        state.SetPattern(ap, batch.Patterns[^1]);
        return measured;
    }

    private string UnitOf(int ap) => bench.StationOf(ap).Receiver.Capabilities.LevelUnit;
}
