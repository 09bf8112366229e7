using Hil.Calibration.Measurements;
using Hil.Calibration.Results;
using Hil.Core.Input;
using Hil.Core.Surfaces;
using UnitsNet;
using static System.FormattableString;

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
        return lists.Length == 1
            ? lists[0]
            : throw new InputException(
                lists.Length == 0
                    ? $"{folder}: no CSV file here lists the Touchstone "
                        + "files; add one with the columns file, e0, e1 and so on."
                    : $"{folder}: {string.Join(" and ", lists.Select(Path.GetFileName))} "
                        + "each list Touchstone files; give the one to use instead of the folder."
            );
    }

    public static MeasurementSet Read(
        CsvTable table,
        MeasurementColumns columns,
        Surface surface,
        TouchstoneSelection selection,
        CancellationToken cancellationToken
    )
    {
        var folder = Path.GetDirectoryName(table.Source) ?? "";
        var (readings, notes) = (new List<Reading>(), new HashSet<string>());
        AnalyserSweep? first = null;
        foreach (var row in columns.Rows())
        {
            cancellationToken.ThrowIfCancellationRequested();
            // A list that was written on Windows may be used anywhere.
            var path = Path.Combine(folder, columns.FileName(row).Replace('\\', '/'));
            var (setting, file) = (columns.Setting(row, Direction.Broadside), AnalyserSweep.Read(path));
            first ??= file;
            if (
                !file.Traces.Keys.ToHashSet().SetEquals(first.Traces.Keys)
                || file.References.Zip(first.References)
                    .Any(pair => (pair.First - pair.Second).Magnitude > 0.01 * pair.Second.Magnitude)
            )
            {
                throw new InputException(
                    $"{path}: its ports or reference impedances differ from those "
                        + $"of the first file in {table.Source}; export every file alike."
                );
            }

            var ports = selection.Parameter ?? file.UsualParameter;
            if (!file.Traces.TryGetValue(ports, out var trace))
            {
                var held = string.Join(
                    ", ",
                    file.Traces.Keys.Take(16).Select(AnalyserSweep.Name).DefaultIfEmpty("none")
                );
                throw new InputException(
                    Invariant($"{path}: it has no parameter from port {ports.From} ")
                        + Invariant($"to port {ports.To}; choose one that it has: {held}.")
                );
            }

            var wanted = setting.Frequency is { } own ? [own] : selection.Frequencies.DefaultIfEmpty(surface.Frequency);
            foreach (var point in wanted.Select(frequency => Nearest(file, frequency, path)).Distinct())
            {
                notes.Add(
                    Invariant($"{table.Source}: {AnalyserSweep.Name(ports)} is read at ")
                        + Invariant($"{SurfaceCalibration.Describe(file.Frequencies[point])}.")
                );
                readings.Add(setting with { Value = trace(point), Frequency = file.Frequencies[point] });
            }
        }

        return new MeasurementSet(readings, HasPhase: true) { Source = table.Source, Notes = [.. notes] };
    }

    // Phase turns too quickly along a cable for interpolation, so a point of the sweep is used as it is.
    private static int Nearest(AnalyserSweep file, Frequency frequency, string path)
    {
        var (low, high) = (file.Frequencies.Min(), file.Frequencies.Max());
        return
            frequency >= low * (1 - SurfaceCalibration.FrequencyTolerance)
            && frequency <= high * (1 + SurfaceCalibration.FrequencyTolerance)
            ? file.Frequencies.Index().MinBy(point => Math.Abs(point.Item.Hertz - frequency.Hertz)).Index
            : throw new InputException(
                $"{path}: it runs from {SurfaceCalibration.Describe(low)} to "
                    + $"{SurfaceCalibration.Describe(high)}, which leaves out {SurfaceCalibration.Describe(frequency)}."
            );
    }
}
