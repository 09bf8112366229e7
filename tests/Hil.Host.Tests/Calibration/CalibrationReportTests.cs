using System.Globalization;
using Hil.Calibration.Measurements;
using Hil.Calibration.Results;
using Hil.Calibration.Touchstone;
using Hil.Reports;
using Microsoft.Playwright;
using static System.FormattableString;

namespace Hil.Host.Tests.Calibration;

/// <summary>The report of a calibration at several frequencies.</summary>
public sealed class CalibrationReportTests : IDisposable
{
    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [SkippableTheory]
    [Trait("Category", "Slow")]
    [InlineData(2, 6)]
    [InlineData(4, 7)]
    public async Task In_Chromium_it_shows_the_closed_forms_against_frequency_and_one_chosen_model(
        int levels,
        int leastPlots
    )
    {
        var chromium = OutsideTool.Find("chromium");
        var gigahertz = Enumerable.Range(0, 9).Select(step => 11 + (0.25 * step)).ToArray();
        var frequencies = gigahertz.SelectMany(value => new[] { "--frequency", Invariant($"{value}GHz") });
        var report = _folder.PathOf("report.html");
        await Cli.JsonAsync([
            .. new SweptSurface(_folder) { Levels = levels }.Write(),
            .. frequencies,
            "--quick",
            "--report",
            report,
        ]);

        using var playwright = await Playwright.CreateAsync();
        await using var browser = await playwright.Chromium.LaunchAsync(
            new()
            {
                ExecutablePath = chromium,
                Args = ["--disable-gpu", "--disable-quic", "--host-resolver-rules=MAP * ~NOTFOUND"],
            }
        );
        var page = await browser.NewPageAsync();
        await page.GotoAsync(new Uri(report).AbsoluteUri);

        Assert.True(await page.EvaluateAsync<bool>("[...document.images].every(image => image.naturalWidth > 100)"));
        Assert.True(await page.EvaluateAsync<bool>("document.documentElement.scrollWidth <= window.innerWidth"));
        Assert.InRange(
            await page.Locator("h2:text-is('Against frequency') + .figures img").CountAsync(),
            leastPlots,
            8
        );
        Assert.InRange(await page.Locator("img").CountAsync(), 20, 45);
        var rows = await page.Locator("h2:text-is('Each frequency') + table tbody tr").AllInnerTextsAsync();
        Assert.Equal(gigahertz.Length, rows.Count);
        Assert.All(gigahertz.Zip(rows), row => AssertRow(row.First * 1e9, row.Second.Split('\t')));
        var outcomes = await page.Locator("h2:text-is('Models tried at 12 GHz') + table td:nth-child(2)")
            .AllInnerTextsAsync();
        Assert.Single(outcomes, "chosen");
    }

    [Fact]
    public async Task What_one_direction_leaves_open_is_not_plotted_and_frequencies_that_were_not_fitted_do_no_harm()
    {
        var surface = new SweptSurface(_folder);
        string[] frequencies = ["11GHz", "12GHz", "13GHz"];
        var fit = surface.Write();
        File.WriteAllLines(fit[1], File.ReadAllLines(fit[1])[..26]);
        await Cli.JsonAsync([.. fit, .. frequencies.SelectMany(value => new[] { "--frequency", value }), "--quick"]);
        var calibration = CalibrationFile.Read(surface.Calibration);
        var selection = new TouchstoneSelection { Frequencies = [.. calibration.Fits.Select(each => each.Frequency)] };
        var measurements = MeasurementFile.Read(fit[1], calibration.Surface, selection);

        var html = CalibrationReport.ToHtml(calibration with { Fits = [.. calibration.Fits.Take(2)] }, measurements);

        Assert.Contains("each of 2 frequencies", html, StringComparison.Ordinal);
        Assert.Contains("The rms feeder coefficient", html, StringComparison.Ordinal);
        Assert.DoesNotContain("over that at level 0", html, StringComparison.Ordinal);
    }

    [Fact]
    public async Task Of_the_models_that_were_the_best_so_far_only_the_last_is_called_chosen()
    {
        var surface = new SweptSurface(_folder);
        var command = surface.Write();
        await Cli.JsonAsync([.. command, "--quick"]);
        var calibration = CalibrationFile.Read(surface.Calibration);
        var fit = calibration.Fits[0];
        var summary = fit.Summary with { Trials = [new("a", -10, true), new("b", -20, true), new("c", -19, false)] };
        calibration = calibration with
        {
            Fits = [new FrequencyFit(calibration.Surface, fit.Frequency, fit.Coefficients, summary)],
        };

        var html = CalibrationReport.ToHtml(calibration, MeasurementFile.Read(command[1], calibration.Surface));

        Assert.Matches("best so far</td><td>a<.*chosen</td><td>b<.*no better</td><td>c<", html);
    }

    private static void AssertRow(double hertz, string[] cells)
    {
        double Cell(int column) => double.Parse(cells[column], CultureInfo.InvariantCulture);
        var on = SweptSurface.Response(1, hertz).Magnitude;

        // Of the 16 elements, 4, 8 and 4 are this far from the feed.
        double[] distances = [0.00566, 0.01265, 0.01265, 0.01697];
        var meanLoss = distances.Average(distance => Math.Exp(-2 * SweptSurface.LossNepersPerMetre * distance));

        Assert.Equal(hertz, Cell(0) * 1e9, 1.0);
        Assert.InRange(Cell(1), -70, -40);
        Assert.Equal(10 * Math.Log10(on * on * meanLoss), Cell(3), 0.15);
        Assert.Equal(20 * Math.Log10(on / SweptSurface.Response(0, hertz).Magnitude), Cell(4), 0.2);
        Assert.Equal(SweptSurface.Index(hertz), Cell(5), 0.01);
    }
}
