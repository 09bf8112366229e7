using Hil.Core.Input;
using Hil.Drivers.Tests.Rigs;
using UnitsNet;

namespace Hil.Drivers.Tests.Bridges;

/// <summary>Serves a few lines of Python, and opens their devices.</summary>
public abstract class BridgeTest : IDisposable
{
    private readonly TemporaryFolder _folder = new();
    private readonly List<BridgeScript> _scripts = [];

    protected static Frequency Carrier { get; } = Frequency.FromGigahertz(12);

    private protected WarningLog Warnings { get; } = new();

    public void Dispose()
    {
        _scripts.ForEach(script => script.Dispose());
        _folder.Dispose();
        GC.SuppressFinalize(this);
    }

    protected static async Task<string> FailureAsync<T>(Func<Task> call)
        where T : Exception => (await Assert.ThrowsAsync<T>(call)).Message;

    protected static void Has(string expected, string text) =>
        Assert.Contains(expected, text, StringComparison.Ordinal);

    /// <summary>The definitions start on line 2 of lab.py.</summary>
    private protected async Task<BridgeScript> ServeAsync(string device, string definitions = "")
    {
        var text = $"import sys, time, threading; from hiltestbed.bridge import *\n{definitions}\nserve({device})\n";
        return Keep(await BridgeScript.StartAsync(1, _folder.Write("lab.py", text)));
    }

    private protected BridgeScript Keep(BridgeScript script)
    {
        _scripts.Add(script);
        return script;
    }

    private protected DeviceOptions Options(BridgeScript script, string kind) =>
        new("dut", script.ResourceOf(kind)) { Logger = Warnings };

    private protected async Task<T> OpenAsync<T>(BridgeScript script, DeviceKind kind, SafetyLimits limits = null) =>
        (T)await Devices.OpenAsync(kind, Options(script, EnumWords.Of(kind)), limits ?? SafetyLimits.Default, default);
}
