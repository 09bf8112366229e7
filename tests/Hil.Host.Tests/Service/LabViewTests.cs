using System.Globalization;
using System.Numerics;
using System.Text;
using Hil.Core.Surfaces;
using Hil.Host.Benches;
using Hil.SimulatedDevices.Receivers;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace Hil.Host.Tests.Service;

/// <summary>Steering, measuring and setting the bench from the dashboard, in a real Chromium.</summary>
[Trait("Category", "Slow")]
public sealed class LabViewTests : IDisposable
{
    private readonly Browser _browser = new();

    [SkippableFact]
    public async Task A_beam_is_steered_on_the_calibration_read_where_it_points_and_cut()
    {
        await using var service = await TestService.StartAsync(BenchTemplates.Text("turntable"));
        var analyser = (SimulatedReceiver)service.Hosted.Simulator.Servers["stand-in.receiver"].Device;
        Assert.Null(analyser.SourcePower);
        await service.PostAsync("jobs", new { kind = "calibration" });
        await service.UntilJobAsync(1, "completed");
        var page = await _browser.OpenAsync(service);

        await GoAsync(page, "Surfaces");
        await Expect(page.Locator("#beam-source")).ToHaveTextAsync("predicted by the calibration, at 12 GHz");
        await ClickAsync(page, "Steer");
        await Expect(page.Locator("#beam .mark.target")).ToHaveCountAsync(1);
        await page.Locator("[name=tableTheta]").FillAsync("30");
        await ClickAsync(page, "Turn");
        await Expect(page.Locator("#setup")).ToHaveTextAsync("Table: θ = 30.0°, φ = 0.0°, 12 GHz, RF off");
        await ClickAsync(page, "Apply and read");
        await Expect(page.Locator("#reading")).ToContainTextAsync(", phase ");
        await Expect(page.Locator("#reading-place")).ToContainTextAsync("Read at θ = 30.0°, φ = 0.0°, 12 GHz");

        // No pattern that switches on a half plane of the true elements' effects does better.
        var truth = service.Hosted.Simulator.Stations[0].Surface.Truth;
        Complex Output(Func<int, bool> isOn) =>
            truth.Predict(
                new Pattern([.. Enumerable.Range(0, 64).Select(n => (ushort)(isOn(n) ? 1 : 0))]),
                Direction.FromDegrees(30, 0)
            );
        var effects = Enumerable
            .Range(0, 64)
            .Select(element => Output(n => n == element) - Output(_ => false))
            .ToArray();
        var best = Enumerable
            .Range(0, 360)
            .Max(degrees => Output(n => Math.Cos(effects[n].Phase - double.DegreesToRadians(degrees)) > 0).Magnitude);
        Assert.Equal(
            -50 + (20 * Math.Log10(best)),
            double.Parse(
                (await page.Locator("#reading").TextContentAsync()).Split(' ')[0],
                CultureInfo.InvariantCulture
            ),
            0.3
        );
        Assert.Null(analyser.SourcePower);

        await page.Locator("[name=gigahertz]").FillAsync("12.2");
        await ClickAsync(page, "Tune");
        await Expect(page.Locator("#beam-source")).ToHaveTextAsync("predicted by the drawing, at 12.2 GHz");
        await ClickAsync(page, "Switch RF on");
        await Expect(page.Locator("#rf-lamp")).ToBeVisibleAsync();
        await Eventually.TrueAsync(() => analyser.SourcePower is not null);
        await Browser.PhotographAsync(page, "surfaces");
        await ClickAsync(page, "Stop all");
        await Expect(page.Locator("#setup")).ToContainTextAsync("RF off");
        Assert.Null(analyser.SourcePower);

        await StartAsync(page, "measure", ("theta", "-80:80:4"));
        await Expect(page.Locator("#result")).ToContainTextAsync("dB above nominal hologram");
        await AssertPlotsAsync(page, 2);
        await Browser.PhotographAsync(page, "cut");
        Assert.StartsWith("theta_deg,phi_deg", await DownloadAsync(page, "result (CSV)"), StringComparison.Ordinal);
        Assert.StartsWith("MATLAB 5.0", await DownloadAsync(page, "MATLAB"), StringComparison.Ordinal);

        await GoAsync(page, "Calibration");
        var calibration = await DownloadAsync(page, "Download");
        await UploadAsync(page, "#load-calibration", calibration.Replace("SIM0-0", "SIM0-9", StringComparison.Ordinal));
        await Expect(page.Locator("#message")).ToContainTextAsync("it belongs to the device");
        await UploadAsync(
            page,
            "#load-calibration",
            calibration.Replace(service.Store.GetCalibrated("latest").Id, "elsewhere", StringComparison.Ordinal)
        );
        await Expect(page.Locator("#calibration-notes")).ToContainTextAsync("in run elsewhere");

        await GoAsync(page, "History");
        await Expect(page.Locator("#run-table")).ToContainTextAsync("theta -80:80:4");
        await page.SetViewportSizeAsync(420, 800);
        foreach (var view in new[] { "Hall", "Devices", "Surfaces", "Measure", "Calibration", "History" })
        {
            await GoAsync(page, view);
            await Browser.PhotographAsync(page, "narrow " + view);
            Assert.InRange(await page.EvaluateAsync<int>("document.documentElement.scrollWidth"), 300, 420);
        }

        Assert.Empty(_browser.Faults);
    }

    [SkippableFact]
    public async Task Every_procedure_runs_from_its_form_and_its_report_draws()
    {
        const string Hostile = "<img src=x onerror=alert(1)>";
        var toml =
            BenchTemplates.Text("turntable").Replace("levels = 2 ", "levels = 4 ", StringComparison.Ordinal)
            + "varactor = 'SMV1405'\nresonance = '12 GHz'\n";
        await using var service = await TestService.StartAsync(toml);
        var page = await _browser.OpenAsync(service);
        var file =
            $"name,{string.Join(',', Enumerable.Range(0, 64).Select(n => $"e{n}"))}\n"
            + $"{Hostile},{string.Join(',', Enumerable.Range(0, 64).Select(n => n % 8 < 4 ? 3 : 0))}";

        await GoAsync(page, "Surfaces");
        await UploadAsync(page, "#load-pattern", file);
        await Expect(page.Locator("#editor-cell")).ToContainTextAsync("level 3 of 3");
        Assert.EndsWith("3,3,3,3,0,0,0,0\n", await DownloadAsync(page, "Download"), StringComparison.Ordinal);
        await GoAsync(page, "Measure");
        await UploadAsync(page, "#pattern-file", file);
        await Expect(page.Locator("#pattern-file-name")).ToContainTextAsync("1 patterns");
        await StartAsync(page, "measure", ("theta", "0:100:5"));
        await Expect(page.Locator("#message")).ToContainTextAsync("theta is \"0:100:5\"");

        (string Procedure, (string, string)[] Options, string Says, int Plots)[] cases =
        [
            ("sweep", [("frequency", "10.5GHz:13GHz:50MHz")], "On and off differ most at", 4),
            ("measure", [("theta", "0:80:10"), ("phi", "-180:150:30")], "directivity (dBi)", 4),
            ("optimise", [("goal", "null"), ("theta", "20")], "below a random pattern's", 2),
            (
                "measure",
                [("theta", "-60:60:5"), ("frequency", "11.5GHz:12.5GHz:250MHz")],
                Hostile + ": the beam squints",
                5
            ),
            ("reference", [("gain", "15"), ("frequency", "11GHz:13GHz:1GHz")], "the horn of 15 dBi reads", 1),
        ];
        foreach (var (index, (procedure, options, says, plots)) in cases.Index())
        {
            await StartAsync(page, procedure, options);
            await Expect(page.Locator("#result")).ToContainTextAsync(says);
            await AssertPlotsAsync(page, plots);
            await Browser.PhotographAsync(page, $"{index} {procedure}");

            var report = await page.Context.Browser.NewPageAsync();
            await report.SetContentAsync(await DownloadAsync(page, "report"));
            await Expect(report.Locator("body")).ToContainTextAsync(says);
            await AssertPlotsAsync(report, plots);
        }

        await Expect(page.Locator("#measure-jobs").GetByRole(AriaRole.Button, new() { Name = "Report" }))
            .ToHaveCountAsync(cases.Length);
        Assert.Empty(_browser.Faults);
    }

    public void Dispose() => _browser.Dispose();

    private static async Task GoAsync(IPage page, string view)
    {
        await page.GetByRole(AriaRole.Link, new() { Name = view }).ClickAsync();
        await Expect(page.Locator($"#{view.ToLowerInvariant()}-view")).ToBeVisibleAsync();
    }

    private static Task ClickAsync(IPage page, string button) =>
        page.GetByRole(AriaRole.Button, new() { Name = button, Exact = true }).ClickAsync();

    private static async Task StartAsync(IPage page, string procedure, params (string Name, string Value)[] options)
    {
        await GoAsync(page, "Measure");
        await page.Locator("[name=procedure]").SelectOptionAsync(procedure);
        foreach (var (name, value) in options)
        {
            await page.Locator($"[data-option={name}]").FillAsync(value);
        }

        await ClickAsync(page, "Start");
    }

    private static async Task<string> DownloadAsync(IPage page, string button) =>
        await File.ReadAllTextAsync(
            await (await page.RunAndWaitForDownloadAsync(() => ClickAsync(page, button))).PathAsync()
        );

    private static Task UploadAsync(IPage page, string input, string text) =>
        page.Locator(input)
            .SetInputFilesAsync(
                new FilePayload
                {
                    Name = "file",
                    MimeType = "text/plain",
                    Buffer = Encoding.UTF8.GetBytes(text),
                }
            );

    /// <summary>An image that is not well-formed SVG fails to decode.</summary>
    private static async Task AssertPlotsAsync(IPage page, int count)
    {
        await Expect(page.Locator("figure img")).ToHaveCountAsync(count);
        var widths = await page.EvaluateAsync<int[]>(
            "Promise.all([...document.images].map(image => image.decode().then(() => image.naturalWidth)))"
        );
        Assert.All(widths, width => Assert.InRange(width, 200, 1200));
    }
}
