using Hil.Drivers.Receivers;
using Hil.Drivers.Scpi;
using Hil.Drivers.Tests.Rigs;
using Hil.SimulatedDevices.Serving;

namespace Hil.Drivers.Tests.Transports;

public sealed class Vxi11Tests : RigTest
{
    [Fact]
    public async Task A_link_whose_read_timed_out_is_destroyed()
    {
        var server = Serve("rs-znb");
        Rig.Timeout = Short;
        var session = await OpenAsync(server);

        await Assert.ThrowsAsync<DeviceException>(() => session.SendAsync("BOGUS?", default));

        await EventuallyAsync(() => server.Vxi11.Links == 0);
    }

    [Fact]
    public async Task A_lock_of_another_client_is_named_and_leaves_no_link()
    {
        var server = Serve("rs-znb");
        server.Vxi11.IsLockedByAnotherClient = true;

        var failure = await Assert.ThrowsAsync<DeviceException>(() => OpenAsync(server));

        Assert.Contains("another client has locked", failure.Problem, StringComparison.Ordinal);
        await EventuallyAsync(() => server.Vxi11.Links == 0);
    }

    [Fact]
    public async Task Our_abandoned_read_is_waited_for_and_not_blamed_on_another_client()
    {
        var server = Serve("rs-znb");
        Rig.Timeout = 2 * Short;
        var session = await OpenAsync(server);
        using var abandon = new CancellationTokenSource();
        var release = new TaskCompletionSource();
        server.Vxi11.OnRead = () =>
        {
            server.Vxi11.OnRead = null;
            _ = abandon.CancelAsync();
            release.Task.Wait(TimeSpan.FromMinutes(1));
        };
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => session.SendAsync("*OPC?", abandon.Token));

        var failure = await Assert.ThrowsAsync<DeviceException>(() => session.SendAsync("*TST?", default));
        var next = session.SendAsync("*TST?", default);
        release.SetResult();

        Assert.DoesNotContain("another client has locked", failure.Problem, StringComparison.Ordinal);
        Assert.Equal("0", await next);
    }

    [Fact]
    public async Task A_server_may_return_more_than_was_asked_for()
    {
        const int SamplesInThreeMegabytes = 375_000;
        var server = Serve("keysight-x");
        server.Vxi11.IgnoresRequestSize = true;
        var receiver = (IIqReceiver)await Rig.OpenReceiverAsync(server.Resource);
        var pattern = Rig.Patterns(1)[0];
        Rig.Port.Latch(pattern);

        var samples = await receiver.CaptureAsync(SamplesInThreeMegabytes, default);

        Assert.Equal(0, samples.Max(z => Math.Abs(z.Magnitude - FingerprintPort.Of(pattern).Magnitude)), 1e-8);
        await receiver.PingAsync(default);
    }

    private DeviceServer Serve(string name) => Rig.ServeReceiver(name, Over(ServerTransport.Vxi11));

    private Task<ScpiSession> OpenAsync(DeviceServer server) =>
        Rig.KeepAsync(ScpiSession.OpenAsync(Rig.Options(server.Resource), default));
}
