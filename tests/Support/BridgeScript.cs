using System.Collections.Concurrent;
using System.Diagnostics;
using System.Globalization;

namespace Hil.Testing;

/// <summary>A Python script that serves bridges, in a process of its own and with the checkout's package.</summary>
internal sealed class BridgeScript : IDisposable
{
    private static readonly Lazy<Task<string>> PlainPython = new(() => OutsideTool.PythonWithAsync("socket"));
    private static readonly Lazy<Task<string>> RadioPython = new(() => OutsideTool.PythonWithAsync("gnuradio.gr"));

    private readonly Process _process;
    private readonly ConcurrentQueue<string> _lines = [];
    private readonly ConcurrentQueue<string> _errors = [];

    private BridgeScript(string python, string[] arguments)
    {
        // A test run started in a shell's background ignores Ctrl+C, and so would its children.
        var start = OperatingSystem.IsLinux()
            ? new ProcessStartInfo("env", ["--default-signal=INT", python, "-uB", .. arguments])
            : new ProcessStartInfo(python, ["-uB", .. arguments]);
        start.RedirectStandardOutput = true;
        start.RedirectStandardError = true;
        start.Environment["PYTHONPATH"] = string.Join(
            Path.PathSeparator,
            Repository.PathOf("python"),
            Repository.PathOf("examples/radios")
        );
        _process = Process.Start(start);
        _process.OutputDataReceived += (_, line) => _lines.Enqueue(line.Data ?? "");
        _process.ErrorDataReceived += (_, line) => _errors.Enqueue(line.Data ?? "");
        _process.BeginOutputReadLine();
        _process.BeginErrorReadLine();
    }

    /// <summary>What it has printed, apart from its resources.</summary>
    public string[] Log => [.. _lines.Where(line => line.Length > 0 && !IsResource(line))];

    /// <summary>The lines for a bench file that it has printed.</summary>
    public string Devices => string.Concat(_lines.Where(IsResource).Select(line => line + "\n"));

    public string Errors => string.Join('\n', _errors);

    /// <summary>Runs it without any installed package, and waits until it serves so many devices.</summary>
    public static async Task<BridgeScript> StartAsync(int devices, params string[] arguments) =>
        await new BridgeScript(await PlainPython.Value, ["-S", .. arguments]).ReadyAsync(devices);

    public static async Task<BridgeScript> StartFlowgraphAsync(int devices, params string[] arguments) =>
        await new BridgeScript(await RadioPython.Value, arguments).ReadyAsync(devices);

    public string ResourceOf(string kind) =>
        _lines.First(line => IsResource(line) && line.StartsWith(kind, StringComparison.Ordinal)).Split('"')[1];

    public string PortOf(string kind) => ResourceOf(kind).Split("::")[1];

    /// <summary>Waits until the last line of its log is this one.</summary>
    public Task LogsAsync(string line) => Eventually.TrueAsync(() => Log.LastOrDefault() == line, line);

    /// <summary>Sends a signal and waits for its end, and for all that it printed.</summary>
    public async Task<int> SignalAsync(string signal)
    {
        Skip.If(OperatingSystem.IsWindows(), "Windows has no signals to send.");
        await OutsideTool.RunAsync(
            "sh",
            ["-c", $"kill -{signal} {_process.Id.ToString(CultureInfo.InvariantCulture)}"]
        );
        await _process.WaitForExitAsync().WaitAsync(TimeSpan.FromMinutes(2));
        return _process.ExitCode;
    }

    public void Kill()
    {
        _process.Kill();
        _process.WaitForExit();
    }

    public void Dispose()
    {
        Kill();
        _process.Dispose();
    }

    private static bool IsResource(string line) => line.Contains(" = \"BRIDGE::", StringComparison.Ordinal);

    private async Task<BridgeScript> ReadyAsync(int devices)
    {
        try
        {
            await Eventually.TrueAsync(() => _lines.Count(IsResource) >= devices || _process.HasExited);
            Assert.False(_process.HasExited, Errors);
            return this;
        }
        catch
        {
            Dispose();
            throw;
        }
    }
}
