using System.Xml.Linq;
using Hil.Bench.Procedures.Reports;
using Hil.Bench.Store;
using Hil.Calibration.Measurements;
using Hil.Calibration.Results;
using Hil.Core.Input;
using Hil.Host.Tests.Benches;
using Hil.Reports;

namespace Hil.Host.Tests.Reports;

/// <summary>The reports as a C# program gets them. The tool makes the runs; all else here is public API.</summary>
public sealed class ReportLibraryTests : SmallBenchTest
{
    [Fact]
    public async Task A_flight_has_the_page_that_the_tool_wrote_and_no_calibration_page()
    {
        await InStoreAsync("run", Bench("keysight-x"), "--no-calibration", "--intervals", "2");
        using var store = OpenStore();
        var run = store.Get("latest");

        var report = new RunReport(run);

        Assert.Equal(ReadPageOf(run), report.ToHtml());
        Assert.Contains("every AP is simulated", report.ToHtml(), StringComparison.Ordinal);
        Assert.Contains("<h2>Rates</h2>", report.ToHtml(), StringComparison.Ordinal);
        Assert.Null(report.Results);
        var refusal = Assert.Throws<InputException>(() => report.CalibrationToHtml(0));
        Assert.Contains("holds no calibration of AP 0", refusal.Message, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_calibration_has_a_page_from_the_store_and_from_files()
    {
        await InStoreAsync("calibrate", Bench(), "--out", Folder.PathOf("cal.json"));
        await InStoreAsync("runs", "export", "latest", "--format", "measurements", "--out", Folder.PathOf("read.csv"));
        using var store = OpenStore();
        var run = store.Get("latest");
        var calibration = CalibrationFile.Read(Folder.PathOf("cal.json"));
        var measurements = MeasurementFile.Read(Folder.PathOf("read.csv"), calibration.Surface);

        var fromStore = new RunReport(run).CalibrationToHtml(0);
        var fromFiles = CalibrationReport.ToHtml(calibration, measurements);

        Assert.Equal(ReadPageOf(run), fromStore);
        Assert.Equal(fromStore, new RunReport(run).ToHtml());
        var deadElementRow = $"<td>dead elements</td><td>e{Assert.Single(calibration.DeadElements)}</td>";
        Assert.Contains(deadElementRow, fromStore, StringComparison.Ordinal);
        Assert.Contains(deadElementRow, fromFiles, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_measurement_has_results_whose_figures_are_SVG()
    {
        await InStoreAsync("measure", Bench(), Patterns(5));
        using var store = OpenStore();

        var figures = new RunReport(store.Get("latest")).Results.Figures;

        Assert.NotEmpty(figures);
        Assert.All(figures, figure => Assert.Equal("svg", XElement.Parse(FigureRenderer.ToSvg(figure)).Name.LocalName));
    }

    [Fact]
    public void A_plot_of_the_callers_own_is_drawn_with_its_titles()
    {
        var plot = new LinePlot("A caption", "bias (V)", "gain (dB)", [new Curve("element 3", [0, 1, 2], [-9, -3, 0])]);

        var text = XElement.Parse(FigureRenderer.ToSvg(plot)).Value;

        Assert.All(["bias (V)", "gain (dB)", "element 3"], title => Assert.Contains(title, text));
        Assert.DoesNotContain("A caption", text);
    }

    private static string ReadPageOf(StoredRun run) => File.ReadAllText(Path.Combine(run.Folder, "report.html"));

    private RunStore OpenStore() => RunStore.Open(Folder.PathOf("store"), TimeProvider.System);
}
