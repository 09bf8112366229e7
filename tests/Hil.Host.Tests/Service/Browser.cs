using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace Hil.Host.Tests.Service;

/// <summary>
/// A real Chromium that can reach only the service under test. With HIL_SCREENSHOTS set, pictures go to that folder.
/// </summary>
internal sealed class Browser : IDisposable
{
    private IPlaywright _playwright;

    /// <summary>Script errors, dialogs and requests to anywhere else.</summary>
    public List<string> Faults { get; } = [];

    public static async Task PhotographAsync(IPage page, string name)
    {
        if (Environment.GetEnvironmentVariable("HIL_SCREENSHOTS") is { } folder)
        {
            await page.ScreenshotAsync(new() { Path = Path.Combine(folder, name + ".png"), FullPage = true });
        }
    }

    public void Dispose() => _playwright?.Dispose();

    public async Task<IPage> OpenAsync(TestService service)
    {
        var chromium = OutsideTool.Find("chromium");
        SetDefaultExpectTimeout(60_000);
        _playwright = await Playwright.CreateAsync();
        var browser = await _playwright.Chromium.LaunchAsync(
            new()
            {
                ExecutablePath = chromium,
                Args = ["--disable-gpu", "--disable-quic", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"],
            }
        );
        var page = await browser.NewPageAsync();
        page.SetDefaultTimeout(60_000);
        page.PageError += (_, error) => Faults.Add(error);
        page.Dialog += (_, dialog) => Faults.Add("a name ran as a script: " + dialog.Message);
        page.Request += (_, request) =>
            Faults.AddRange(
                request.Url.Contains(service.Http.BaseAddress.Authority, StringComparison.Ordinal)
                    ? []
                    : ["fetched from elsewhere: " + request.Url]
            );
        await page.GotoAsync(service.Http.BaseAddress.ToString());
        return page;
    }
}
