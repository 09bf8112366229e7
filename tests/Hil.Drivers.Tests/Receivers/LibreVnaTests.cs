using Hil.Drivers.Receivers;
using Hil.Drivers.Scpi;
using Hil.Drivers.Tests.Rigs;
using Hil.SimulatedDevices.Receivers;
using UnitsNet;

namespace Hil.Drivers.Tests.Receivers;

public sealed class LibreVnaTests : RigTest
{
    // At this bandwidth the server still runs for a tenth of a second after it has reported a sweep as complete.
    private static readonly ReceiverSettings Slow = Rig.Settings with { Bandwidth = Frequency.FromHertz(10) };

    [Theory]
    [Trait("Category", "Slow")]
    [InlineData("1.4.1")]
    [InlineData("1.5.1")]
    [InlineData("1.6.1")]
    [InlineData("1.6.2")]
    [InlineData("1.6.5")]
    public async Task Readings_and_sweeps_are_of_the_present_pattern(string version)
    {
        var receiver = (ISweepingReceiver)await Rig.OpenReceiverAsync(Rig.Serve(Twin(version)).Resource, Slow);
        var grid = new FrequencyGrid(5e9, 6e9, 3);

        foreach (var pattern in Rig.Patterns(2))
        {
            Rig.Port.Latch(pattern);
            Assert.Equal(0, (FingerprintPort.Of(pattern) - await receiver.ReadAsync(default)).Magnitude, 1e-9);
        }

        foreach (var pattern in Rig.Patterns(2, seed: 2))
        {
            Rig.Port.Latch(pattern);
            var trace = await receiver.SweepAsync(grid, default);
            Assert.All(trace, point => Assert.Equal(0, (FingerprintPort.Of(pattern) - point).Magnitude, 1e-9));
        }
    }

    [Theory]
    [InlineData("1.4.1")]
    [InlineData("1.6.2")]
    [InlineData("1.6.5")]
    public async Task A_server_without_an_analyser_is_reported(string version)
    {
        var twin = Twin(version);
        twin.IsConnected = false;

        var failure = await Assert.ThrowsAsync<DeviceException>(() => Rig.OpenReceiverAsync(Rig.Serve(twin).Resource));

        Assert.Equal("LibreVNA-GUI is not connected to an analyser.", failure.Problem);
    }

    [Theory]
    [InlineData("1.4.1")]
    [InlineData("1.6.5")]
    public async Task Free_form_messages_stay_in_step_although_each_reply_has_its_own_line(string version)
    {
        await using var session = await ScpiSession.OpenAsync(Rig.Options(Rig.Serve(Twin(version)).Resource), default);

        Assert.Null(await session.SendAsync("VNA:ACQ:POINTS 7", default));
        Assert.Equal("7;3;VNA", await session.SendAsync("VNA:ACQ:POINTS?;AVG 3;AVG?;:DEV:MODE?", default));
        Assert.Equal("FREQUENCY", await session.SendAsync("VNA:SWEEP?", default));
    }

    private LibreVnaTwin Twin(string version) => new(Rig.Port, Version.Parse(version));
}
