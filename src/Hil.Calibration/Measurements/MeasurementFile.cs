using System.Globalization;
using Hil.Calibration.Files;
using Hil.Core.Input;
using Hil.Core.Surfaces;
using static System.FormattableString;

namespace Hil.Calibration.Measurements;

/// <summary>Measurements as CSV: a row for each reading, with the levels in columns e0, e1 and so on.</summary>
public static class MeasurementFile
{
    internal const long MaxBytes = 400_000_000;

    /// <summary>Rows without a direction are taken at broadside.</summary>
    public static MeasurementSet Read(string path, Surface surface) => Parse(new CsvTable(TextFile.Read(path, MaxBytes), path), surface);

    public static void Write(string path, MeasurementSet measurements) => TextFile.Write(path, stream =>
    {
        using var writer = new StreamWriter(stream, leaveOpen: true);
        Write(writer, measurements);
    });

    public static void Write(TextWriter writer, MeasurementSet measurements)
    {
        var readings = measurements.Readings;
        List<(string Name, Func<Reading, double> Value)> columns = [("theta_deg", r => r.Direction.Theta.Degrees), ("phi_deg", r => r.Direction.Phi.Degrees)];
        if (readings.All(r => r.Frequency is not null))
        {
            columns.Add(("frequency_hz", r => r.Frequency!.Value.Hertz));
        }

        if (readings.Any(r => r.PhaseGroup != 0))
        {
            columns.Add(("phase_group", r => r.PhaseGroup));
        }

        columns.AddRange(measurements.HasPhase ? [("re", r => r.Value.Real), ("im", r => r.Value.Imaginary)] : [("power_dbm", r => Decibels.OfAmplitude(r.Value))]);
        var elements = Enumerable.Range(0, readings.Count == 0 ? 0 : readings[0].Pattern.Count).Select(n => Invariant($"e{n}"));
        writer.Write(string.Join(',', columns.Select(column => column.Name).Concat(elements)) + "\n");
        foreach (var reading in readings)
        {
            var numbers = columns.Select(column => column.Value(reading).ToString(CultureInfo.InvariantCulture));
            writer.Write($"{string.Join(',', numbers)},{string.Join(',', reading.Pattern.Levels.ToArray())}\n");
        }
    }

    internal static MeasurementSet Parse(CsvTable table, Surface surface)
    {
        var columns = new MeasurementColumns(table, surface);
        var readings = columns.Rows().Select(row => columns.Setting(row, Direction.Broadside) with { Value = columns.Value(row) }).ToArray();
        return new MeasurementSet(readings, columns.HasPhase) { Source = table.Source, Notes = [.. Notes(table, columns)] };
    }

    internal static IEnumerable<string> Notes(CsvTable table, MeasurementColumns columns) =>
        columns.Ignored.Count == 0 ? [] : [$"{table.Source}: these columns are ignored: {string.Join(", ", columns.Ignored.Take(12).Select(UserText.Quote))}."];
}
