using System.Numerics;
using Hil.Bench.Flights;
using Hil.Bench.Measuring;
using Hil.Bench.Store;
using Hil.Core.Input;
using static System.FormattableString;

namespace Hil.Bench.Export;

/// <summary>An array of one or two dimensions, row by row.</summary>
/// <param name="Values">Of doubles, complex numbers or unsigned shorts.</param>
/// <param name="Columns">Null for one dimension.</param>
internal sealed record NamedArray(string Name, Array Values, int? Columns = null)
{
    public int Rows => Values.Length / Math.Max(1, Columns ?? 1);
}

/// <summary>A run as named arrays, for MATLAB and NumPy. One group is in memory at a time.</summary>
internal static class RunArrays
{
    // MATLAB's format holds 2 GB in a variable.
    private const long MostBytes = 1_500_000_000;

    // An allowance for the columns of conditions in each row.
    private const int BytesOfConditions = 128;
    private const long BytesOfALevel = 2;
    private const long BytesOfAReading = 16;

    public static IEnumerable<(string Name, string Text)> Texts(StoredRun run)
    {
        var origin = run.Origin();
        var summary = run.Summary();
        return
        [
            ("run_id", run.Id),
            ("name", summary.Name),
            ("procedure", summary.Procedure),
            ("bench", origin.Files[origin.Bench]),
            ("settings", origin.Settings),
        ];
    }

    /// <summary>One for each phase, with a row for each pattern, and one for any intervals.</summary>
    public static IEnumerable<(string Name, NamedArray[] Arrays)> Groups(
        StoredRun run,
        CancellationToken cancellationToken
    )
    {
        foreach (var phase in run.Groups().GroupBy(group => group.Phase))
        {
            yield return (PhaseName.Of(phase.Key), Readings(run, [.. phase], cancellationToken));
        }

        if (run.IntervalCount() > 0)
        {
            yield return ("intervals", Intervals(run));
        }
    }

    private static NamedArray[] Readings(StoredRun run, ChunkGroup[] sizes, CancellationToken cancellationToken)
    {
        var phase = sizes[0].Phase;
        var rows = sizes.Sum(size => size.Patterns);
        var elements = sizes.Max(size => size.Elements);
        var readingsPerRow = (int)sizes.Max(size => size.Readings / size.Patterns);
        var rowBytes = BytesOfConditions + (BytesOfALevel * elements) + (BytesOfAReading * readingsPerRow);
        if (rows * rowBytes > MostBytes)
        {
            throw new InputException(
                Invariant($"Run {run.Id} has {rows} patterns in one phase, ")
                    + Invariant($"which is over the {MostBytes / 1e9} GB that this format holds; export to .h5.")
            );
        }

        (string Name, Func<Chunk, double?> Value)[] conditions =
        [
            ("theta_deg", chunk => chunk.Direction?.Theta.Degrees),
            ("phi_deg", chunk => chunk.Direction?.Phi.Degrees),
            ("frequency_hz", chunk => chunk.Frequency.Hertz),
            ("ap", chunk => chunk.Key.Ap),
            ("step", chunk => chunk.Key.Step),
            ("port", chunk => chunk.Port),
            ("has_phase", chunk => chunk.HasPhase ? 1 : 0),
            ("disturbance", chunk => chunk.Disturbance),
            ("unix_time", chunk => (chunk.Taken - DateTimeOffset.UnixEpoch).TotalSeconds),
        ];
        var columns = Array.ConvertAll(conditions, _ => new double[rows]);
        var readings = new Complex[rows * readingsPerRow];
        var levels = new ushort[rows * elements];
        foreach (var (row, (chunk, index)) in sizes.SelectMany(size => RowPositions(run, size)).Index())
        {
            cancellationToken.ThrowIfCancellationRequested();
            chunk.Patterns[index].Levels.CopyTo(levels.AsSpan(row * elements));
            for (var stream = 0; stream < chunk.Readings.Count / chunk.Patterns.Count; stream++)
            {
                readings[(row * readingsPerRow) + stream] = chunk.Readings[index + stream];
            }

            for (var column = 0; column < columns.Length; column++)
            {
                columns[column][row] = conditions[column].Value(chunk) ?? double.NaN;
            }
        }

        return
        [
            new("z", readings, phase.IsSounding() ? readingsPerRow : null),
            new("levels", levels, elements),
            .. conditions.Zip(columns, (condition, values) => new NamedArray(condition.Name, values)),
        ];
    }

    private static IEnumerable<(Chunk Chunk, int Index)> RowPositions(StoredRun run, ChunkGroup size)
    {
        // A run that is still recording is exported as it stood.
        var chunks = run.Chunks(size.Phase, size.Ap).Take(size.Chunks);
        return size.Phase == Phase.Measurement
            ? MeasuredRows.RowPositions(chunks)
            : chunks.SelectMany(chunk => chunk.Patterns.Select((_, index) => (chunk, index)));
    }

    private static NamedArray[] Intervals(StoredRun run)
    {
        var intervals = run.Intervals().Select(interval => interval with { Scores = [], Findings = [] }).ToArray();
        var uavs = intervals[0].Serving.Count;
        NamedArray PerUav(string name, Func<IntervalResult, int, double?> value) =>
            new(
                name,
                intervals
                    .SelectMany(interval => Enumerable.Range(0, uavs).Select(uav => value(interval, uav) ?? double.NaN))
                    .ToArray(),
                uavs
            );
        return
        [
            new("time", Array.ConvertAll(intervals, interval => interval.Time)),
            PerUav("predicted_rates", (interval, uav) => interval.PredictedRates[uav]),
            PerUav("measured_rates", (interval, uav) => interval.MeasuredRates?[uav]),
            PerUav("paper_rates", (interval, uav) => interval.PaperRates?[uav]),
            PerUav("uncalibrated_measured_rates", (interval, uav) => interval.Uncalibrated?.MeasuredRates?[uav]),
            PerUav("evm", (interval, uav) => interval.Evm[uav]),
        ];
    }
}
