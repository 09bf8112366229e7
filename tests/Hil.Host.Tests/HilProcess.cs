using System.Diagnostics;
using System.Globalization;

namespace Hil.Host.Tests;

/// <summary><c>hil</c> in a process of its own, for signals and kills.</summary>
internal sealed class HilProcess : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(2);

    private readonly Process _process;
    private volatile string _errorSoFar = "";

    public HilProcess(params string[] args)
        : this(leadsGroup: false, args) { }

    /// <param name="leadsGroup">On Linux it gets a process group of its own, as a shell would give it.</param>
    public HilProcess(bool leadsGroup, params string[] args)
    {
        string[] dotnet = leadsGroup ? ["setsid", "dotnet"] : ["dotnet"];
        // A test run started in a shell's background ignores Ctrl+C, and so would its children.
        _process = OperatingSystem.IsLinux()
            ? OutsideTool.Start("env", ["--default-signal=INT", .. dotnet, Cli.Assembly, .. args])
            : OutsideTool.Start("dotnet", [Cli.Assembly, .. args]);
        Error = ReadErrorAsync();
    }

    public Task<string> Error { get; }

    public string ErrorSoFar => _errorSoFar;

    public int Id => _process.Id;

    public bool HasExited => _process.HasExited;

    public async Task<string> ReadLineAsync() =>
        await _process.StandardOutput.ReadLineAsync().WaitAsync(Patience)
        ?? throw new InvalidOperationException(await Error);

    public async Task<int> SignalAsync(string signal)
    {
        Skip.If(OperatingSystem.IsWindows(), "Windows has no signals to send.");
        await OutsideTool.RunAsync(
            "sh",
            ["-c", $"kill -{signal} {_process.Id.ToString(CultureInfo.InvariantCulture)}"]
        );
        await _process.WaitForExitAsync().WaitAsync(Patience);
        return _process.ExitCode;
    }

    public void Dispose()
    {
        _process.Kill();
        _process.WaitForExit(Patience);
        _process.Dispose();
    }

    private async Task<string> ReadErrorAsync()
    {
        var buffer = new char[4096];
        while (await _process.StandardError.ReadAsync(buffer) is > 0 and var count)
        {
            _errorSoFar += new string(buffer, 0, count);
        }

        return _errorSoFar;
    }
}
