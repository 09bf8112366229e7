using System.Runtime.InteropServices;

namespace Hil.Host.Tests.Windows;

/// <summary>
/// The self-contained Windows build, and a Wine installation of its own to run it in. Both are made on first use.
/// </summary>
public sealed class WinePrefix : IAsyncLifetime, IDisposable
{
    private const int Seconds = 900;

    // Without these Wine offers to download a browser engine, and adds entries to the desktop's menus.
    private const string NoExtras = "mshtml=;winemenubuilder.exe=";

    private readonly TemporaryFolder _folder = new();
    private readonly Lazy<Task> _ready;
    private string _wine;
    private string _server;

    public WinePrefix() => _ready = new(PrepareAsync);

    private string Executable => _folder.PathOf("program files/hil.exe");

    private string[] Variables =>
        [
            "--unset=DISPLAY",
            "--unset=WAYLAND_DISPLAY",
            "--default-signal=INT",
            $"HOME={_folder.Path}",
            $"TMPDIR={_folder.Path}",
            $"WINEPREFIX={_folder.PathOf("prefix")}",
            $"WINEDLLOVERRIDES={NoExtras}",
            "WINEDEBUG=-all",
            "LC_ALL=C.UTF-8",
            "DOTNET_EnableWriteXorExecute=0",
        ];

    /// <summary>How a Windows program spells a path of this machine.</summary>
    public static string WindowsPath(string path) => "Z:" + path.Replace('/', '\\');

    /// <summary>Skips the test where there is no Wine.</summary>
    public Task RequireAsync()
    {
        var canRunWine = OperatingSystem.IsLinux() && RuntimeInformation.OSArchitecture == Architecture.X64;
        Skip.IfNot(canRunWine, "The Windows build is tried under Wine, on x64 Linux.");
        _wine = OutsideTool.Find("wine");
        _server = OutsideTool.Find("wineserver");
        return _ready.Value;
    }

    /// <summary>The arguments with which <c>env</c> runs <c>hil.exe</c>.</summary>
    public string[] Hil(params string[] arguments) => Program([Executable, .. arguments]);

    /// <summary>The same for any Windows program.</summary>
    public string[] Program(params string[] command) => [.. Variables, _wine, .. command];

    public Task InitializeAsync() => Task.CompletedTask;

    public async Task DisposeAsync()
    {
        if (_ready.IsValueCreated)
        {
            // Both reach only the server of this prefix, which takes its programs with it.
            await OutsideTool.RunAsync("env", [.. Variables, _server, "--kill"]);
            await OutsideTool.RunAsync("env", [.. Variables, _server, "--wait"]);
        }
    }

    public void Dispose() => _folder.Dispose();

    private static async Task SucceedAsync(string program, string[] arguments)
    {
        var result = await OutsideTool.RunAsync(program, arguments, Repository.Root, Seconds);
        Assert.True(result.ExitCode == 0, result.Out + result.Error);
    }

    private Task PrepareAsync() => Task.WhenAll(PublishAsync(), BootAsync());

    // The artifacts path keeps this build out of the obj folders of the checkout.
    private Task PublishAsync() =>
        SucceedAsync(
            "dotnet",
            [
                .. "publish src/Hil.Host -c Release -r win-x64 --self-contained -p:RunAnalyzers=false".Split(' '),
                "-nodeReuse:false",
                $"--artifacts-path={_folder.PathOf("artifacts")}",
                $"--output={Path.GetDirectoryName(Executable)}",
            ]
        );

    private async Task BootAsync()
    {
        // The server outlasts the pauses between commands, and ends by itself if the tests are killed. It and Wine's
        // services get no pipe of ours, which they would hold open. Without mscoree Wine does not offer to download
        // Mono.
        const string Script = """
            mkdir "$WINEPREFIX" && "$1" -p300 >/dev/null 2>&1 &&
            WINEDLLOVERRIDES="$WINEDLLOVERRIDES;mscoree=" "$2" wineboot --init >/dev/null 2>&1
            """;
        await SucceedAsync("env", [.. Variables, "sh", "-c", Script, "sh", _server, _wine]);
    }
}
