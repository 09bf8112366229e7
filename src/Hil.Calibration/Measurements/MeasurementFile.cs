using System.Globalization;
using Hil.Calibration.Touchstone;
using Hil.Core.Input;
using Hil.Core.Surfaces;
using static System.FormattableString;

namespace Hil.Calibration.Measurements;

/// <summary>Measurements as CSV: a row for each reading, with the levels in columns e0, e1 and so on.</summary>
public static class MeasurementFile
{
    private const long MaxBytes = 400_000_000;

    /// <summary>Rows without a direction are taken at broadside.</summary>
    /// <param name="path">
    /// A CSV file of readings, a CSV file that lists Touchstone files, or the folder that holds such a list.
    /// </param>
    /// <param name="selection">What to read from Touchstone files.</param>
    public static MeasurementSet Read(
        string path,
        Surface surface,
        TouchstoneSelection? selection = null,
        CancellationToken cancellationToken = default
    )
    {
        var table = Open(Directory.Exists(path) ? TouchstoneList.Find(path) : path);
        var columns = new MeasurementColumns(table, surface);
        if (columns.Header.Has("file") && !columns.Header.HasReading)
        {
            var listed = TouchstoneList.Read(
                table,
                columns,
                surface,
                selection ?? new TouchstoneSelection(),
                cancellationToken
            );
            return listed with { Mount = columns.Header.Mount, Notes = [.. columns.Notes(), .. listed.Notes] };
        }

        if (selection?.Gate is not null)
        {
            throw new InputException(
                $"{path}: it holds single readings and no sweeps, so it cannot be time-gated; "
                    + "give a list of Touchstone or analyser files, or gate while measuring."
            );
        }

        if (selection is { Parameter: not null } or { Frequencies.Count: > 0 })
        {
            throw new InputException(
                $"{path}: it holds its own readings; a parameter or "
                    + "a frequency can be chosen only from Touchstone files."
            );
        }

        var readings = new List<Reading>();
        foreach (var row in columns.Rows())
        {
            cancellationToken.ThrowIfCancellationRequested();
            readings.Add(columns.Setting(row, Direction.Broadside) with { Value = columns.Value(row) });
        }

        return new MeasurementSet(readings, columns.Header.HasPhase)
        {
            Source = path,
            Mount = columns.Header.Mount,
            Notes = [.. columns.Notes()],
        };
    }

    public static void Write(string path, MeasurementSet measurements) => TextFile.Write(path, stream =>
        {
            using var writer = new StreamWriter(stream, leaveOpen: true);
            Write(writer, measurements);
        });

    public static void Write(TextWriter writer, MeasurementSet measurements)
    {
        var readings = measurements.Readings;
        var mount = measurements.Mount;
        List<(string Name, Func<Reading, double> Value)> columns =
        [
            (mount.AxisNames().First + "_deg", r => mount.AxesOf(r.Direction).First),
            (mount.AxisNames().Second + "_deg", r => mount.AxesOf(r.Direction).Second),
        ];
        if (readings.Count > 0 && readings.All(r => r.Distance is not null))
        {
            columns.Add(("distance_m", r => r.Distance!.Value.Meters));
        }
        if (readings.All(r => r.Frequency is not null))
        {
            columns.Add(("frequency_hz", r => r.Frequency!.Value.Hertz));
        }

        if (readings.Any(r => r.PhaseGroup != 0))
        {
            columns.Add(("phase_group", r => r.PhaseGroup));
        }

        columns.AddRange(
            measurements.HasPhase
                ? [("re", r => r.Value.Real), ("im", r => r.Value.Imaginary)]
                : [("power_dbm", r => Decibels.OfAmplitude(r.Value))]
        );
        var elements = Enumerable
            .Range(0, readings.Count == 0 ? 0 : readings[0].Pattern.Count)
            .Select(n => Invariant($"e{n}"));
        writer.Write(string.Join(',', columns.Select(column => column.Name).Concat(elements)) + "\n");
        foreach (var reading in readings)
        {
            var numbers = columns.Select(column => column.Value(reading).ToString(CultureInfo.InvariantCulture));
            writer.Write($"{string.Join(',', numbers)},{string.Join(',', reading.Pattern.Levels.ToArray())}\n");
        }
    }

    internal static CsvTable Open(string path) => new(TextFile.Read(path, MaxBytes), path);
}
