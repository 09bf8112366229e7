using Hil.Calibration.Measurements;
using Hil.Calibration.Results;
using Hil.Core.Input;
using Hil.Core.Surfaces;
using UnitsNet;

namespace Hil.Calibration.Touchstone;

/// <summary>Measurements as one saved sweep for each pattern, named in the <c>file</c> column of a CSV list.</summary>
internal static class TouchstoneList
{
    /// <summary>The one CSV file in the folder that has a <c>file</c> column.</summary>
    public static string Find(string folder)
    {
        var options = new EnumerationOptions { MatchCasing = MatchCasing.CaseInsensitive };
        var lists = Directory
            .GetFiles(folder, "*.csv", options)
            .Order(StringComparer.Ordinal)
            .Where(path =>
                MeasurementHeader
                    .Find(MeasurementFile.Open(path))
                    ?.Cells.Select(MeasurementHeader.Canonical)
                    .Contains("file") == true
            )
            .ToArray();
        if (lists.Length != 1)
        {
            throw new InputException(
                lists.Length == 0
                    ? $"{folder}: no CSV file here lists the Touchstone "
                        + "files; add one with the columns file, e0, e1 and so on."
                    : $"{folder}: {string.Join(" and ", lists.Select(Path.GetFileName))} "
                        + "each list Touchstone files; give the one to use instead of the folder."
            );
        }

        return lists[0];
    }

    public static MeasurementSet Read(
        CsvTable table,
        MeasurementColumns columns,
        Surface surface,
        TouchstoneSelection selection,
        CancellationToken cancellationToken
    )
    {
        // A list that was written on Windows may be used anywhere.
        string PathOf(string name) => FilePaths.Beside(table.Source, name);
        var rows = columns
            .Rows()
            .Select(row => (Path: PathOf(columns.FileName(row)), Setting: columns.Setting(row, Direction.Broadside)))
            .ToArray();
        var files = new ListedSweeps(table.Source, selection.Parameter);
        var gate =
            selection.Gate is null || rows.Length == 0
                ? null
                : new ListGate(selection.Gate, [.. rows.Select(row => row.Path)], files, cancellationToken);
        var readings = new List<Reading>();
        var notes = new HashSet<string>();
        foreach (var (path, setting) in rows)
        {
            cancellationToken.ThrowIfCancellationRequested();
            var trace = files.Read(path);
            var wanted = setting.Frequency is { } own ? [own] : selection.Frequencies.DefaultIfEmpty(surface.Frequency);
            foreach (var point in wanted.Select(frequency => Nearest(trace, frequency, path)).Distinct())
            {
                var frequency = trace.Frequencies[point];
                notes.Add($"{table.Source}: {trace.Parameter} is read at {SurfaceCalibration.Describe(frequency)}.");
                readings.Add(
                    setting with
                    {
                        Value = gate?.Apply(trace, point) ?? trace.Values[point],
                        Frequency = frequency,
                    }
                );
            }
        }

        if (gate is not null)
        {
            notes.Add($"{table.Source}: {gate.Note}");
        }

        return new MeasurementSet(readings, HasPhase: true)
        {
            Source = table.Source,
            Notes = [.. notes],
            Warnings = gate?.Warnings ?? [],
            Conditions = gate?.Conditions ?? [],
        };
    }

    // Phase turns too quickly along a cable for interpolation, so a point of the sweep is used as it is.
    private static int Nearest(ListedTrace file, Frequency frequency, string path)
    {
        var low = file.Frequencies.Min();
        var high = file.Frequencies.Max();
        if (
            frequency >= low * (1 - SurfaceCalibration.FrequencyTolerance)
            && frequency <= high * (1 + SurfaceCalibration.FrequencyTolerance)
        )
        {
            return file.Frequencies.Index().MinBy(point => Math.Abs(point.Item.Hertz - frequency.Hertz)).Index;
        }

        throw new InputException(
            $"{path}: it runs from {SurfaceCalibration.Describe(low)} to "
                + $"{SurfaceCalibration.Describe(high)}, which leaves out {SurfaceCalibration.Describe(frequency)}."
        );
    }
}
