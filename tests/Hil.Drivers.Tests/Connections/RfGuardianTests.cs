using System.Collections.Concurrent;
using System.Text;
using Hil.Drivers.Guarding;
using Hil.Drivers.Receivers;
using Hil.Drivers.Tests.Rigs;
using Hil.SimulatedDevices.Receivers;
using Hil.SimulatedDevices.Sources;
using UnitsNet;

namespace Hil.Drivers.Tests.Connections;

/// <summary>The guardian's side in the parent. The host's tests kill real processes.</summary>
public sealed class RfGuardianTests : RigTest
{
    [Theory]
    [InlineData("no-such-guardian", "--help")]
    [InlineData("dotnet", "no-such-guardian.dll")]
    public async Task A_guardian_that_cannot_start_gets_one_warning_and_the_work_goes_on(
        string program,
        string argument
    )
    {
        await using var guardian = new RfGuardian([program, argument], Rig.Warnings);

        foreach (var twin in new[] { new SimulatedGenerator(), new SimulatedGenerator() })
        {
            var options = Rig.Options(Rig.Serve(twin).Resource) with { Guardian = guardian };
            await using var source = await Devices.OpenSourceAsync(options, Rig.Limits, default);
        }

        Assert.Contains(
            "RF stays on if this process is killed",
            Assert.Single(Rig.Warnings.Lines),
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void A_source_reaches_the_guardian_with_its_options()
    {
        var options = Rig.Options("ASRL3::INSTR") with
        {
            Profile = "safe = 'OUTP OFF'\n# \u00e9",
            Dtr = true,
            Analyser = new AnalyserOptions { Channel = 3 },
            Settings = new Dictionary<string, string> { ["port"] = "b" },
        };

        var line = new GuardedSource(DeviceKind.Receiver, options, new("a", "b", "c", "d"), true).ToLine();
        var arrived = GuardedSource.Parse(line).Options;

        Assert.True(Ascii.IsValid(line) && !line.Contains('\n', StringComparison.Ordinal));
        Assert.Equal(
            (options.Profile, options.Baud, options.Timeout, true),
            (arrived.Profile, arrived.Baud, arrived.Timeout, arrived.Dtr)
        );
        Assert.Equal((3, "b"), (arrived.Analyser.Channel, arrived.Settings["PORT"]));
    }

    [Theory]
    [InlineData("keysight-pna")]
    [InlineData("rs-znb")]
    public async Task An_analyser_in_a_long_sweep_can_be_switched_off_by_another_client(string name)
    {
        var twin = ReceiverTwins.Create(name, Rig.Port);
        twin.HasOneParser = true;
        var server = Rig.Serve(twin);
        var settings = Rig.Settings with { Bandwidth = Frequency.FromHertz(10) };
        var receiver = (ISweepingReceiver)await Rig.OpenReceiverAsync(server.Resource, settings);
        twin.ModelsTime = true;
        var heard = new ConcurrentQueue<string>();
        server.OnRequest = bytes =>
        {
            heard.Enqueue(Encoding.ASCII.GetString(bytes));
            return bytes;
        };
        using var stop = new CancellationTokenSource();
        var sweep = receiver.SweepAsync(new FrequencyGrid(1e9, 2e9, 2001), stop.Token);
        await EventuallyAsync(() => heard.Any(message => message.Contains("*OPC", StringComparison.Ordinal)));

        var source = new GuardedSource(DeviceKind.Receiver, Rig.Options(server.Resource), receiver.Identity, true);
        Assert.True(await EmergencyStop.RunAsync(source));

        Assert.Null(twin.SourcePower);
        await stop.CancelAsync();
        await ((Task)sweep).ConfigureAwait(
            ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ContinueOnCapturedContext
        );
    }
}
