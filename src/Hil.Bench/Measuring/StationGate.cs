using System.Numerics;
using Hil.Bench.Running;
using Hil.Bench.Stations;
using Hil.Bench.Store;
using Hil.Calibration.Gating;
using Hil.Calibration.Plans;
using Hil.Drivers.Receivers;
using UnitsNet;
using static System.FormattableString;

namespace Hil.Bench.Measuring;

/// <summary>A time gate that has been placed on the direct path of one station.</summary>
internal sealed class StationGate(RunContext context, GateSettings settings, double centreSeconds)
{
    private const int SearchPatterns = 8;

    private (FrequencyGrid Grid, GateFilter Filter)? _cachedFilter;

    /// <summary>
    /// Sweeps a few patterns with the source in front, where the direct path is strongest. A resume uses the stored
    /// sweeps.
    /// </summary>
    public static async Task<StationGate> PlaceAsync(
        RunContext context,
        Station station,
        BlockMeter meter,
        GateSettings settings,
        CancellationToken cancellationToken
    )
    {
        var spec = station.Spec;
        var chunks = context.Run.Chunks(Phase.GateSearch, spec.Ap).ToArray();
        if (chunks.Length == 0)
        {
            var block = new PlanBlock(
                context.Bench.RestingDirection(spec),
                spec.Surface.Frequency,
                RandomPatterns.For(station, "time gate", SearchPatterns),
                []
            );
            chunks = await meter
                .SweepAsync(
                    new ChunkKey(Phase.GateSearch, spec.Ap, 0),
                    block,
                    settings.SweepAround([block.Frequency]),
                    cancellationToken
                )
                .ConfigureAwait(false);
            context.Journal.Add(chunks);
        }

        var filter = settings.Gate.For([.. chunks.Select(chunk => chunk.Frequency.Hertz)], Traces(chunks));
        var placed = settings.Gate with { CentreSeconds = filter.CentreSeconds };
        context.Note(
            Invariant($"{spec.Name}: the time gate is {placed}, on sweeps of ")
                + Invariant($"{settings.Points} points over {settings.SpanHertz / 1e9:0.###} GHz.")
        );
        foreach (var warning in filter.Warnings)
        {
            context.Note($"{spec.Name}: {warning}", warning: true);
        }

        return new StationGate(context, settings, filter.CentreSeconds);
    }

    /// <summary>
    /// Transposes a sweep, which has a chunk for each frequency, into a trace over frequency for each pattern.
    /// </summary>
    public static Complex[][] Traces(IReadOnlyList<Chunk> sweep) =>
        [.. sweep[0].Patterns.Select((_, pattern) => sweep.Select(chunk => chunk.Readings[pattern]).ToArray())];

    public FrequencyGrid GridFor(IReadOnlyList<Frequency> frequencies) => settings.SweepAround(frequencies);

    /// <summary>
    /// The gated readings, as a chunk for each frequency. The first carries the sweep, so that both are committed
    /// together.
    /// </summary>
    public Chunk[] Apply(ChunkKey key, Chunk[] sweep, IReadOnlyList<Frequency> frequencies)
    {
        var grid = GridFor(frequencies);
        if (_cachedFilter?.Grid != grid)
        {
            _cachedFilter = (grid, settings.FilterAt(centreSeconds, grid));
        }

        var filter = _cachedFilter.Value.Filter;
        var traces = Traces(sweep);
        Chunk GatedChunk(Frequency frequency, int index) =>
            sweep[0] with
            {
                Key = key with { Index = index },
                Frequency = frequency,
                Readings = [.. traces.Select(trace => filter.Apply(trace, frequency.Hertz))],
                Sources = index == 0 ? sweep : [],
            };
        var gated = frequencies.Select(GatedChunk).ToArray();
        foreach (var warning in filter.Warnings)
        {
            context.Note(warning, warning: true);
        }

        return gated;
    }
}
