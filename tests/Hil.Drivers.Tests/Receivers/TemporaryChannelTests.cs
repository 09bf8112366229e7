using System.Text.RegularExpressions;
using Hil.Drivers.Receivers;
using Hil.Drivers.Sweeps;
using Hil.Drivers.Tests.Rigs;
using UnitsNet;

namespace Hil.Drivers.Tests.Receivers;

/// <summary>A network analyser is measured in a channel of our own, and given back as it was.</summary>
public sealed class TemporaryChannelTests : BorrowedAnalyserTest
{
    public static TheoryData<string> Models =>
        ["N5242B", "E5080B", "P5004B", "ZNB20-4Port", "ZNA26-4Port", "ZVA24-4Port"];

    public static TheoryData<string> Makers => ["N5242B", "ZNB20-4Port"];

    [Theory]
    [MemberData(nameof(Models))]
    public async Task Points_lists_and_sweeps_are_corrected_keep_to_our_power_and_leave_no_trace(string model)
    {
        var server = await BorrowAsync(model);
        var before = SettingsOf(server);
        var receiver = (ISweepingReceiver)await ConfigureAsync(server);
        TwinOf(server).HighestDbmSent = double.NegativeInfinity;

        AssertNear(Truth, await receiver.ReadAsync(default));
        await receiver.ConfigureAsync(new ReceiverSettings(Frequency.FromGigahertz(11)), default);
        Assert.All(await receiver.SweepAsync(new FrequencyGrid(11e9, 13e9, 5), default), z => AssertNear(Truth, z));
        var controller = await Rig.OpenControllerAsync(Rig.ServeController().Resource);
        var sweep = await PatternSweep.CreateAsync(controller, receiver, triggerWired: true, default);
        Assert.Equal(0, await Rig.MeasureAsync(sweep, Rig.Patterns(10)));
        await receiver.DisposeAsync();

        Assert.Equal(model is "N5242B" or "ZNB20-4Port" or "ZNA26-4Port", sweep.UsesLists);
        Assert.Equal(-10, TwinOf(server).HighestDbmSent);
        Assert.Null(TwinOf(server).SourcePower);
        AssertUnchanged(before, server);
    }

    [Theory]
    [InlineData("E5080A")]
    [InlineData("P5004B")]
    public async Task Without_correction_a_list_runs_and_its_trigger_routing_is_put_back(string model)
    {
        var server = await BorrowAsync(model);
        TwinOf(server).Tracking = 1;
        var before = SettingsOf(server);
        var receiver = await ConfigureAsync(server, new AnalyserOptions { Correction = false });
        var controller = await Rig.OpenControllerAsync(Rig.ServeController().Resource);
        var sweep = await PatternSweep.CreateAsync(controller, receiver, triggerWired: true, default);

        Assert.True(sweep.UsesLists);
        Assert.Equal(0, await Rig.MeasureAsync(sweep, Rig.Patterns(10)));
        await receiver.DisposeAsync();

        AssertUnchanged(before, server);
    }

    [Theory]
    [MemberData(nameof(Makers))]
    public async Task The_source_never_comes_on_at_the_owners_power_even_after_a_pulled_cable(string model)
    {
        var server = await BorrowAsync(model);
        var before = SettingsOf(server);
        var receiver = await OpenAsync(server);
        await receiver.MakeSafeAsync(default);
        TwinOf(server).HighestDbmSent = double.NegativeInfinity;

        await receiver.ConfigureAsync(Rig.Settings, default);
        server.Unplug();
        server.Plug();
        AssertNear(Truth, await receiver.ReadAsync(default));
        await receiver.DisposeAsync();

        Assert.Equal(-10, TwinOf(server).HighestDbmSent);
        Assert.Empty(Rig.Warnings.Lines);
        AssertUnchanged(before, server);
    }

    [Theory]
    [MemberData(nameof(Makers))]
    public async Task The_channel_and_the_parameter_are_those_asked_for(string model)
    {
        var server = await BorrowAsync(model);
        TwinOf(server).WiredParameter = "S43";

        await using (
            var receiver = await ConfigureAsync(server, new AnalyserOptions { Parameter = "S43", Channel = 1 })
        )
        {
            AssertNear(Truth * Cables, await receiver.ReadAsync(default));
        }

        AssertNear(0, await (await ConfigureAsync(server)).ReadAsync(default));
    }

    [Theory]
    [InlineData("N5242B", "MMEM:STOR 'bob''s; cal'")]
    [InlineData("ZNB20-4Port", "MMEM:STOR:STAT 1,'bob''s; cal'")]
    public async Task A_state_is_recalled_and_again_after_a_power_cycle(string model, string store)
    {
        var server = await BorrowAsync(model);
        var stored = SettingsOf(server);
        await Rig.LeaveInStateAsync(server.Resource, store + ";*RST");

        var receiver = await ConfigureAsync(server, new AnalyserOptions { State = "bob's; cal" });
        AssertNear(Truth, await receiver.ReadAsync(default));
        server.Reset();
        AssertNear(Truth, await receiver.ReadAsync(default));
        await receiver.DisposeAsync();

        AssertUnchanged(stored, server);
    }

    [Theory]
    [MemberData(nameof(Makers))]
    public async Task A_preset_is_made_once_when_it_is_asked_for(string model)
    {
        var server = await BorrowAsync(model);
        var heard = Overhear(server);

        var receiver = await ConfigureAsync(server, new AnalyserOptions { Preset = true });
        await receiver.MakeSafeAsync(default);

        AssertNear(Truth * Cables, await receiver.ReadAsync(default));
        Assert.Single(Regex.Matches(heard.ToString(), @"\*RST|SYST:FPR"));
    }

    [Theory]
    [MemberData(nameof(Models))]
    public async Task The_channel_of_a_killed_run_is_removed_and_the_owners_is_used_again(string model)
    {
        var server = await BorrowAsync(model);
        string[] Traces() => [.. SettingsOf(server).Where(line => line.Contains("traces", StringComparison.Ordinal))];
        var before = Traces();
        // Neither is closed before the next begins.
        await ConfigureAsync(server);
        await ConfigureAsync(server);

        var receiver = await ConfigureAsync(server);
        Assert.Equal(before.Length + 1, Traces().Length);
        AssertNear(Truth, await receiver.ReadAsync(default));
        await receiver.DisposeAsync();

        Assert.Equal(before, Traces());
        Assert.Contains("left by a run that was killed", Rig.Warnings.Lines.Last(), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("N5242B", "S21", 5, null, "it has no channel 5; its channels are 1, 2")]
    [InlineData("ZNB20-2Port", "S43", null, null, "Illegal parameter value")]
    [InlineData("N5242B", "S21", null, "none.csa", "File name not found")]
    public async Task What_the_analyser_lacks_is_named_and_nothing_is_left_behind(
        string model,
        string parameter,
        int? channel,
        string state,
        string problem
    )
    {
        var server = await BorrowAsync(model);
        var before = SettingsOf(server);
        var receiver = await OpenAsync(
            server,
            new AnalyserOptions
            {
                Parameter = parameter,
                Channel = channel,
                State = state,
            }
        );

        var failure = await Assert.ThrowsAsync<DeviceException>(() => receiver.ConfigureAsync(Rig.Settings, default));
        await receiver.DisposeAsync();

        Assert.Contains(problem, failure.Problem, StringComparison.Ordinal);
        AssertUnchanged(before, server);
    }

    [Fact]
    [Trait("Category", "Slow")]
    public async Task An_analyser_that_is_gone_at_closing_is_said_not_to_be_put_back()
    {
        Rig.Timeout = Short;
        var server = await BorrowAsync("N5242B");
        var receiver = await ConfigureAsync(server);

        server.Unplug();
        await receiver.DisposeAsync();

        Assert.Contains("could not be put back", Assert.Single(Rig.Warnings.Lines), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("keysight-pna", 2)]
    [InlineData("rs-znb", 2)]
    [InlineData("keysight-x", 1)]
    [InlineData("keysight-x-power", 3)]
    public async Task A_reading_with_its_flags_takes_few_round_trips(string name, int roundTrips)
    {
        var server = Rig.ServeReceiver(name);
        var receiver = await Rig.OpenReceiverAsync(server.Resource);
        await receiver.ReadAsync(default);
        var replies = 0;
        server.OnReply = reply =>
        {
            replies++;
            return reply;
        };

        await receiver.ReadAsync(default);

        Assert.InRange(replies, 1, roundTrips);
    }
}
