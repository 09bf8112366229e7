using Hil.Drivers.Tests.Rigs;
using Hil.SimulatedDevices.Serving;

namespace Hil.Drivers.Tests.Sweeps;

public sealed class SoakTests
{
    [Fact]
    [Trait("Category", "Slow")]
    public async Task No_wrong_pattern_is_accepted_and_no_reading_misattributed()
    {
        var serial = DeviceServer.HasPseudoTerminals ? ServerTransport.PseudoTerminal : ServerTransport.Socket;

        var results = await Task.WhenAll(
            Soak.RunAsync(1500, "keysight-pna", wired: true, serial, 0.02, seed: 1),
            Soak.RunAsync(1500, "keysight-x", wired: true, ServerTransport.Socket, 0.02, seed: 2),
            Soak.RunAsync(100, "rs-znb", wired: false, serial, 0.02, seed: 3),
            Soak.RunAsync(100, "keysight-pna", wired: false, serial, 0.02, seed: 4, isProfiled: true)
        );

        Assert.All(results, result =>
            Assert.Equal((0, 0, true), (result.Wrong, result.Misattributed, result.Faults > 30))
        );
        Assert.True(results.Sum(result => result.Repeats) > 0);
        Assert.All(results, result => Assert.Equal((0, false), (result.Table.WrongArrivals, result.Table.LeftLimits)));
        Assert.NotEqual(0, results.Sum(result => result.Table.Homings));
        Assert.NotEqual(0, results.Sum(result => result.Table.Refusals));
    }
}
