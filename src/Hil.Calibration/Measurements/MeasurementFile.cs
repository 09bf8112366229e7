using Hil.Calibration.Touchstone;
using Hil.Core.Input;
using Hil.Core.Kernels;
using Hil.Core.Surfaces;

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
            Conditions = PowerUnit.ConditionsFor(columns.Header.Unit),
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
        var rows = new MeasurementWriter(writer, measurements.Mount, measurements.HasPhase)
        {
            HasDistance = readings.Count > 0 && readings.All(reading => reading.Distance is not null),
            HasFrequency = readings.All(reading => reading.Frequency is not null),
            HasPhaseGroups = readings.Any(reading => reading.PhaseGroup != 0),
            Unit = PowerUnit.Of(measurements.Conditions),
        };
        rows.WriteHeader(readings.Count == 0 ? 0 : readings[0].Pattern.Count);
        foreach (var reading in readings)
        {
            rows.Write(reading);
        }
    }

    internal static CsvTable Open(string path) => new(TextFile.Read(path, MaxBytes), path);
}
