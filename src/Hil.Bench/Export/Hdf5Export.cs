using Hil.Bench.Flights;
using Hil.Bench.Store;
using Hil.Core.Input;
using PureHDF;
using static System.FormattableString;

namespace Hil.Bench.Export;

/// <summary>
/// A run as HDF5, streamed from the store. Every dataset is a plain numeric array, which h5py and MATLAB both read
/// without a convention.
/// </summary>
public static class Hdf5Export
{
    /// <summary>Writes the whole run to a file.</summary>
    public static void Write(StoredRun run, string path, CancellationToken cancellationToken)
    {
        // PureHDF needs every dataset declared before it writes. Each declaration gives the action that fills it.
        var file = Describe(run);
        var fillers = run.Groups().Select(group => DeclareReadings(file, run, group, cancellationToken)).ToList();
        if (run.Intervals().FirstOrDefault() is { } first)
        {
            fillers.Add(DeclareIntervals(file, run, first, cancellationToken));
        }

        TextFile.Write(path, stream =>
        {
            using var writer = file.BeginWrite(stream);
            fillers.ForEach(fill => fill(writer));
        });
    }

    private static H5File Describe(StoredRun run)
    {
        var summary = run.Summary();
        var origin = run.Origin();
        var file = new H5File
        {
            Attributes =
            {
                ["run_id"] = summary.Id,
                ["name"] = summary.Name,
                ["started"] = Invariant($"{summary.Started:O}"),
                ["seed"] = summary.Seed,
                ["version"] = summary.Version,
                ["bench"] = origin.Files[origin.Bench],
                ["settings"] = origin.Settings,
                ["devices"] = StoredJson.Write(run.Devices()),
            },
        };
        foreach (var ap in run.CalibratedAps())
        {
            file.Attributes[Invariant($"calibration_ap{ap}")] = run.CalibrationJson(ap)!;
        }

        return file;
    }

    private static Action<H5NativeWriter> DeclareReadings(
        H5File file,
        StoredRun run,
        ChunkGroup size,
        CancellationToken cancellationToken
    )
    {
        var group = Subgroup(Subgroup(file, PhaseName.Of(size.Phase)), Invariant($"ap{size.Ap}"));
        var rows = size.Patterns;
        int[] perPattern = size.Phase.IsSounding() ? [(int)(size.Readings / rows)] : [];
        var re = new Hdf5Rows<double>(group, "re", rows, perPattern);
        var im = new Hdf5Rows<double>(group, "im", rows, perPattern);
        var byteLevels = size.Bits <= 8 ? new Hdf5Rows<byte>(group, "levels", rows, size.Elements) : null;
        var wordLevels = size.Bits > 8 ? new Hdf5Rows<ushort>(group, "levels", rows, size.Elements) : null;
        var step = new Hdf5Rows<int>(group, "step", rows);
        (Hdf5Rows<double> Rows, Func<Chunk, double?> Value)[] conditions =
        [
            (new(group, "frequency_hz", rows), chunk => chunk.Frequency.Hertz),
            (new(group, "theta_deg", rows), chunk => chunk.Direction?.Theta.Degrees),
            (new(group, "phi_deg", rows), chunk => chunk.Direction?.Phi.Degrees),
            (new(group, "disturbance", rows), chunk => chunk.Disturbance),
            (new(group, "port", rows), chunk => chunk.Port),
            (new(group, "unix_time", rows), chunk => (chunk.Taken - DateTimeOffset.UnixEpoch).TotalSeconds),
        ];
        group.Attributes["has_phase"] = run.Chunks(size.Phase, size.Ap).All(chunk => chunk.HasPhase) ? 1 : 0;
        return writer =>
        {
            // A run that is still recording is exported as it stood.
            foreach (var chunk in run.Chunks(size.Phase, size.Ap).Take(size.Chunks))
            {
                cancellationToken.ThrowIfCancellationRequested();
                var levels = LevelRows(chunk, size.Elements);

                byteLevels?.Append(writer, Array.ConvertAll(levels, level => (byte)level));
                wordLevels?.Append(writer, levels);
                re.Append(writer, [.. chunk.Readings.Select(z => z.Real)]);
                im.Append(writer, [.. chunk.Readings.Select(z => z.Imaginary)]);
                step.Append(writer, [.. Enumerable.Repeat(chunk.Key.Step, chunk.Patterns.Count)]);
                foreach (var (dataset, valueOf) in conditions)
                {
                    dataset.Append(writer, [.. Enumerable.Repeat(valueOf(chunk) ?? double.NaN, chunk.Patterns.Count)]);
                }
            }
        };
    }

    private static Action<H5NativeWriter> DeclareIntervals(
        H5File file,
        StoredRun run,
        IntervalResult first,
        CancellationToken cancellationToken
    )
    {
        var group = Subgroup(file, "intervals");
        var count = run.IntervalCount();
        var uavs = first.Serving.Count;
        var aps = first.Scores.Count;
        var time = new Hdf5Rows<double>(group, "time", count);
        var serving = new Hdf5Rows<byte>(group, "serving", count, aps, uavs);
        var scores = new Hdf5Rows<double>(group, "scores", count, aps, uavs);
        (Hdf5Rows<double> Rows, Func<IntervalResult, int, double?> Value)[] perUav =
        [
            (new(group, "predicted_rates", count, uavs), (interval, uav) => interval.PredictedRates[uav]),
            (new(group, "measured_rates", count, uavs), (interval, uav) => interval.MeasuredRates?[uav]),
            (new(group, "predicted_low", count, uavs), (interval, uav) => interval.PredictedLow?[uav]),
            (new(group, "predicted_high", count, uavs), (interval, uav) => interval.PredictedHigh?[uav]),
            (new(group, "paper_rates", count, uavs), (interval, uav) => interval.PaperRates?[uav]),
            (new(group, "evm", count, uavs), (interval, uav) => interval.Evm[uav]),
            (new(group, "uncalibrated_measured_rates", count, uavs), (interval, uav) =>
                interval.Uncalibrated?.MeasuredRates?[uav]
            ),
        ];
        return writer =>
        {
            foreach (var interval in run.Intervals().Take(count))
            {
                cancellationToken.ThrowIfCancellationRequested();
                time.Append(writer, [interval.Time]);
                serving.Append(writer, ServingMatrix(interval, aps));
                scores.Append(writer, [.. interval.Scores.SelectMany(row => row)]);
                foreach (var (dataset, valueOf) in perUav)
                {
                    dataset.Append(
                        writer,
                        [.. Enumerable.Range(0, uavs).Select(uav => valueOf(interval, uav) ?? double.NaN)]
                    );
                }
            }
        };
    }

    /// <summary>The levels of a chunk's patterns, one pattern after another.</summary>
    private static ushort[] LevelRows(Chunk chunk, int elements)
    {
        var levels = new ushort[chunk.Patterns.Count * elements];
        for (var i = 0; i < chunk.Patterns.Count; i++)
        {
            chunk.Patterns[i].Levels.CopyTo(levels.AsSpan(i * elements));
        }

        return levels;
    }

    /// <summary>By AP and then UAV: 1 where the AP serves the UAV, and otherwise 0.</summary>
    private static byte[] ServingMatrix(IntervalResult interval, int aps)
    {
        IEnumerable<byte> RowOf(int ap) => interval.Serving.Select(set => (byte)(set.Contains(ap) ? 1 : 0));
        return [.. Enumerable.Range(0, aps).SelectMany(RowOf)];
    }

    private static H5Group Subgroup(H5Group parent, string name)
    {
        parent.TryAdd(name, new H5Group());
        return (H5Group)parent[name];
    }
}
