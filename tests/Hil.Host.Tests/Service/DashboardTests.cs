using System.Text.RegularExpressions;
using Hil.Host.Benches;
using Hil.SimulatedDevices.Controllers;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace Hil.Host.Tests.Service;

/// <summary>The dashboard in a real Chromium.</summary>
public sealed partial class DashboardTests : IDisposable
{
    private const string Hostile = "<script>alert(1)</script><img src=x onerror=alert(1)>";

    private readonly Browser _browser = new();

    [SkippableFact]
    [Trait("Category", "Slow")]
    public async Task Elements_at_listed_positions_are_drawn_and_edited_where_they_are()
    {
        const string Triangle = "[surface]\nlevels = 2\npositions = [[0, 0], [0.01, 0], [0.005, 0.009]]\n";
        await using var service = await TestService.StartAsync(
            Triangle + "[association]\nserving_aps = 1\n[[uav]]\nantennas = [[1, 0, 1]]\n[[ap]]\nposition = [0, 0, 3]\n"
        );
        var page = await _browser.OpenAsync(service);
        await page.GetByRole(AriaRole.Link, new() { Name = "Surfaces" }).ClickAsync();
        await Expect(page.Locator("#editor-cell")).ToHaveTextAsync("Element 0: level 0 of 1");
        var editor = await page.Locator("#editor").BoundingBoxAsync();

        await page.Locator("#editor")
            .ClickAsync(
                new()
                {
                    Position = new() { X = editor.Width / 2, Y = editor.Height * 0.3f },
                }
            );

        await Expect(page.Locator("#editor-cell")).ToHaveTextAsync("Element 2: level 1 of 1");
    }

    [SkippableFact]
    [Trait("Category", "Slow")]
    public async Task Every_view_follows_a_calibration_and_two_runs()
    {
        await using var service = await TestService.StartAsync(
            BenchTemplates.Text("mixed").Replace("prototype", Hostile, StringComparison.Ordinal)
        );
        var page = await _browser.OpenAsync(service);

        await page.GetByLabel("at flight speed").UncheckAsync();
        foreach (
            var (job, kind, patterns) in new[] { (1, "calibration", "paper"), (2, "run", "paper"), (3, "run", "joint") }
        )
        {
            await page.Locator("[name=kind]").SelectOptionAsync(kind);
            await page.Locator("[name=patterns]").SelectOptionAsync(patterns);
            await page.Locator("[name=name]").FillAsync(Hostile);
            await page.GetByRole(AriaRole.Button, new() { Name = "Queue" }).ClickAsync();
            await service.UntilJobAsync(job, "completed");
        }

        await Expect(page.Locator("#job-table td", new() { HasText = "completed" })).ToHaveCountAsync(3);
        await Expect(page.Locator("#job-table")).ToContainTextAsync(Hostile);
        await Expect(page.Locator("#hall-time")).ToHaveTextAsync("at 3.00 s, interval 3");
        await Expect(page.Locator("#hall-plot .link")).ToHaveCountAsync(8);
        await Expect(page.Locator("#rates-plot circle")).ToHaveCountAsync(16);
        await Expect(page.Locator("#findings canvas")).ToHaveCountAsync(3);
        await Expect(page.Locator("#findings")).ToContainTextAsync("% as planned");
        await Expect(page.Locator("#findings")).ToContainTextAsync(Hostile);

        await page.GetByRole(AriaRole.Link, new() { Name = "Devices" }).ClickAsync();
        await Expect(page.Locator("#device-count")).ToHaveTextAsync("12 of 12 answering");
        await Expect(page.Locator("#device-table")).ToContainTextAsync(Hostile + ".controller");

        await page.GetByRole(AriaRole.Link, new() { Name = "Calibration" }).ClickAsync();
        await Expect(page.Locator("#calibration-summary")).ToContainTextAsync("Validation error -");
        await Expect(page.Locator("#calibration-maps figure")).ToHaveCountAsync(2);

        await page.GetByRole(AriaRole.Link, new() { Name = "History" }).ClickAsync();
        await page.Locator("#run-table input").Nth(0).CheckAsync();
        await page.Locator("#run-table input").Nth(1).CheckAsync();
        await Expect(page.Locator("#comparison polyline")).ToHaveCountAsync(4);
        var download = await page.RunAndWaitForDownloadAsync(() =>
            page.GetByRole(AriaRole.Button, new() { Name = "Report" }).First.ClickAsync()
        );
        Assert.Contains(
            "Patterns: joint",
            await File.ReadAllTextAsync(await download.PathAsync()),
            StringComparison.Ordinal
        );
        Assert.Empty(_browser.Faults);
    }

    [SkippableFact]
    [Trait("Category", "Slow")]
    public async Task A_pattern_is_drawn_applied_and_stopped_by_keyboard_alone()
    {
        await using var service = await TestService.StartAsync();
        var surface = (ISimulatedSurface)service.Hosted.Simulator.Servers["ap0.controller"].Device;
        var page = await _browser.OpenAsync(service);
        async Task TabToAsync(string selector, params string[] keys)
        {
            await Eventually.TrueAsync(async () =>
            {
                await page.Keyboard.PressAsync("Tab");
                return await page.Locator(selector + ":focus").CountAsync() == 1;
            });
            foreach (var key in keys)
            {
                await page.Keyboard.PressAsync(key);
            }
        }

        await TabToAsync("a[href='#surfaces']", "Enter");
        await Expect(page.Locator("#beam figure")).ToBeVisibleAsync();
        await TabToAsync("#editor", "Space", "ArrowRight", "ArrowUp", "+");
        await TabToAsync("#apply", "Enter");

        await Expect(page.Locator("#reading")).ToHaveTextAsync(Reading());
        Assert.Equal([0, 9], Enumerable.Range(0, 64).Where(n => surface.Pattern[n] == 1));
        await TabToAsync("#stop", "Enter");
        await Eventually.TrueAsync(() => surface.Pattern[9] == 0);
        Assert.Empty(_browser.Faults);
    }

    [SkippableFact]
    [Trait("Category", "Slow")]
    public async Task It_asks_for_the_token_and_recovers_from_a_lost_connection()
    {
        await using var service = await TestService.StartAsync(token: "a-token-of-the-test");
        var page = await _browser.OpenAsync(service);
        await page.GetByLabel("Access token").FillAsync("a-token-of-the-test");
        await page.Keyboard.PressAsync("Enter");
        await Expect(page.Locator("#connection")).ToHaveTextAsync("connected");

        await service.StopListeningAsync();
        await Expect(page.Locator("#connection")).ToHaveTextAsync("connection lost, retrying");
        await service.ListenAsync();

        await Expect(page.Locator("#connection")).ToHaveTextAsync("connected");
        await page.GetByRole(AriaRole.Button, new() { Name = "Queue" }).ClickAsync();
        await Expect(page.Locator("#hall-time")).ToContainTextAsync("interval");
        Assert.Empty(_browser.Faults);
    }

    public void Dispose() => _browser.Dispose();

    [GeneratedRegex(@"^-\d+\.\d\d dBm \(simulated\)$")]
    private static partial Regex Reading();
}
