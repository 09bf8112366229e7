using System.Diagnostics;
using System.Globalization;

namespace Hil.Host.Tests;

/// <summary><c>hil</c> in a process of its own, for signals and kills.</summary>
internal sealed class HilProcess : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(2);

    private readonly Process _process;

    public HilProcess(params string[] args)
    {
        // A test run started in a shell's background ignores Ctrl+C, and so would its children.
        _process = OperatingSystem.IsLinux()
            ? OutsideTool.Start("env", ["--default-signal=INT", "dotnet", Cli.Assembly, .. args])
            : OutsideTool.Start("dotnet", [Cli.Assembly, .. args]);
        Error = _process.StandardError.ReadToEndAsync();
    }

    public Task<string> Error { get; }

    public bool HasExited => _process.HasExited;

    public async Task<string> ReadLineAsync() =>
        await _process.StandardOutput.ReadLineAsync().WaitAsync(Patience) ?? throw new InvalidOperationException(await Error);

    public async Task<int> SignalAsync(string signal)
    {
        Skip.If(OperatingSystem.IsWindows(), "Windows has no signals to send.");
        await OutsideTool.RunAsync("sh", ["-c", $"kill -{signal} {_process.Id.ToString(CultureInfo.InvariantCulture)}"]);
        await _process.WaitForExitAsync().WaitAsync(Patience);
        return _process.ExitCode;
    }

    public void Dispose()
    {
        _process.Kill();
        _process.WaitForExit(Patience);
        _process.Dispose();
    }
}
