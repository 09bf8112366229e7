using System.Text;
using Hil.SimulatedDevices.Serving;

namespace Hil.Drivers.Tests.Rigs;

/// <summary>A test with a rig of its own.</summary>
public abstract class RigTest : IAsyncLifetime
{
    /// <summary>
    /// For the tests that wait for a timeout. It is still longer than a loaded machine needs for a reply.
    /// </summary>
    internal static TimeSpan Short { get; } = TimeSpan.FromSeconds(1);

    internal Rig Rig { get; } = new();

    public Task InitializeAsync() => Task.CompletedTask;

    public Task DisposeAsync() => Rig.DisposeAsync().AsTask();

    internal static ServerOptions Over(ServerTransport transport)
    {
        Skip.If(
            transport == ServerTransport.PseudoTerminal && !DeviceServer.HasPseudoTerminals,
            "This system has no pseudo-terminals."
        );
        return new ServerOptions { Transport = transport };
    }

    /// <summary>Everything that the server is sent from now on.</summary>
    internal static StringBuilder Overhear(DeviceServer server)
    {
        var heard = new StringBuilder();
        server.OnRequest = bytes =>
        {
            heard.Append(Encoding.Latin1.GetString(bytes));
            return bytes;
        };
        return heard;
    }

    /// <summary>Changes the first transfer that contains the text.</summary>
    internal static Func<byte[], byte[]> Once(string text, Func<byte[], byte[]> change)
    {
        var done = false;
        return bytes =>
            !done && (done = Encoding.Latin1.GetString(bytes).Contains(text, StringComparison.Ordinal))
                ? change(bytes)
                : bytes;
    }

    internal static Func<byte[], byte[]> Late(TimeSpan delay) =>
        bytes =>
        {
            Thread.Sleep(delay);
            return bytes;
        };

    internal static async Task EventuallyAsync(Func<bool> condition)
    {
        using var deadline = new CancellationTokenSource(TimeSpan.FromSeconds(30));
        while (!condition())
        {
            await Task.Delay(10, deadline.Token);
        }
    }
}
