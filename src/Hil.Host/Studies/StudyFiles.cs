using Hil.Association.Studies;
using Hil.Core.Input;
using Hil.Host.CommandLine;
using Hil.Reports.Studies;
using static System.FormattableString;

namespace Hil.Host.Studies;

/// <summary>Writes each study's CSV and SVG, and says what it wrote.</summary>
internal static class StudyFiles
{
    /// <summary>
    /// Makes the folder and tries it, so that a study fails before minutes of work rather than after.
    /// </summary>
    public static void RequireWritable(string folder)
    {
        try
        {
            Directory.CreateDirectory(folder);
            File.Create(Path.Combine(folder, Path.GetRandomFileName()), 1, FileOptions.DeleteOnClose).Dispose();
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException(
                $"--out is {UserText.Quote(folder)}; it must be a folder that can be written. {e.Message}",
                e
            );
        }
    }

    public static void Write(
        string folder,
        IEnumerable<(IReadOnlyList<Study> Studies, DrawResult[] Results)> runs,
        Terminal terminal
    )
    {
        var written = new List<WrittenStudy>();
        foreach (var (studies, results) in runs)
        {
            written.AddRange(studies.Select(study => WriteOne(folder, study, StudyPoint.Of(study, results))));
        }

        if (terminal.Json)
        {
            terminal.WriteJson(new { Studies = written });
            return;
        }

        terminal.WriteTable(
            ["study", "draws", "table", "figure"],
            written.Select(study => new[] { study.Name, Invariant($"{study.Points[0].Draws}"), study.Csv, study.Svg })
        );
    }

    private static WrittenStudy WriteOne(string folder, Study study, StudyPoint[] points)
    {
        var csvPath = Path.Combine(folder, study.Name + ".csv");
        var svgPath = Path.Combine(folder, study.Name + ".svg");
        TextFile.WriteText(csvPath, writer => WriteTable(writer, study, points));
        TextFile.Write(svgPath, StudyFigure.Draw(study, points));
        return new WrittenStudy(study.Name, csvPath, svgPath, points);
    }

    private static void WriteTable(TextWriter writer, Study study, StudyPoint[] points)
    {
        using var csv = new CsvOutput(writer);
        csv.Header(["measure", "series", study.X.Key, "mean", "ci_low", "ci_high", "draws"]);
        foreach (var point in points)
        {
            csv.Text(point.Measure);
            csv.Text(point.Series);
            double?[] numbers =
            [
                point.X,
                point.Mean,
                point.Mean - point.HalfWidth,
                point.Mean + point.HalfWidth,
                point.Draws,
            ];
            Array.ForEach(numbers, number => csv.Number(number, "G8"));
            csv.EndRow();
        }
    }

    private sealed record WrittenStudy(string Name, string Csv, string Svg, StudyPoint[] Points);
}
