using Hil.Bench.Files;
using Hil.Drivers;
using Hil.Drivers.Guarding;
using Hil.Drivers.Sources;
using Hil.Host.Benches;
using Hil.SimulatedDevices.Fleets;
using Hil.SimulatedDevices.Receivers;
using Hil.SimulatedDevices.Scpi;
using Hil.SimulatedDevices.Sources;
using Microsoft.Extensions.Logging.Abstractions;
using UnitsNet;

namespace Hil.Host.Tests.Devices;

/// <summary>RF goes off when <c>hil</c> is killed.</summary>
public sealed class GuardianTests
{
    [SkippableFact]
    [Trait("Category", "Slow")]
    public async Task A_killed_process_group_leaves_every_source_off_and_nothing_else_changed()
    {
        using var bench = new GuardedBench();
        await bench.StartAsync();
        string[] switched = ["ap2.source", "ap3.source", "ap4.source", "fleet"];
        Array.ForEach(switched, name => bench.Send(name, "OUTP ON"));
        bench.Send("fleet", "FLE:TIME 7");
        bench.Send("ap1.receiver", "VNA:ACQ:RUN");
        await File.WriteAllTextAsync(bench.OutsideSource, "on");
        string[] all = ["ap0.receiver", "ap1.receiver", .. switched];
        string[] Settings() =>
            [
                .. all.SelectMany(name => bench.Twin<ScpiDevice>(name).Snapshot())
                    .Select(setting => setting.ToString())
                    .Where(line => !line.StartsWith("[OUTPut", StringComparison.Ordinal)),
            ];
        var before = Settings();
        Assert.All(all, name => Assert.True(IsOn(bench, name), name));
        bench.Server("ap2.source").Silent = true;

        // What a terminal sends, to the guardian alone.
        await GuardedBench.SignalAsync("HUP", bench.GuardianId);
        await GuardedBench.SignalAsync("INT", bench.GuardianId);
        await GuardedBench.SignalAsync("KILL", -bench.Hil.Id);

        await Eventually.TrueAsync(() => all.Where(name => IsOn(bench, name)).SequenceEqual(["ap2.source"]));
        bench.Server("ap2.source").Silent = false;
        bench.Server("ap2.source").Unplug();
        bench.Server("ap2.source").Plug();
        var said = await bench.Hil.Error.WaitAsync(TimeSpan.FromMinutes(1));
        Assert.DoesNotContain(all, name => IsOn(bench, name));
        Assert.Equal("off", await File.ReadAllTextAsync(bench.OutsideSource));
        Assert.Equal(before, Settings());
        Assert.Contains("ap0.receiver was switched off", said, StringComparison.Ordinal);
    }

    [SkippableFact]
    [Trait("Category", "Slow")]
    public async Task Another_instrument_and_one_that_a_newer_process_has_taken_are_left_on()
    {
        using var bench = new GuardedBench();
        await bench.StartAsync();
        await GuardedBench.SignalAsync("STOP", bench.GuardianId);
        await bench.Hil.SignalAsync("KILL");
        bench.Twin<SimulatedGenerator>("ap2.source").SerialNumber = "other";
        bench.Send("ap2.source", "OUTP ON");
        await using var guardian = new RfGuardian(
            ["dotnet", Cli.Assembly, "guard", "--plugin", GetType().Assembly.Location],
            NullLogger.Instance
        );
        var outside = new DeviceOptions("newer", bench.OutsideSource)
        {
            Driver = "file-source",
            Drivers = DriverRegistry.BuiltIn.With(new FileSourceDriver()),
            Guardian = guardian,
        };
        await using var newer = await SwitchOnAsync(new DeviceOptions("newer", bench.Server("ap3.source").Resource));
        await using var newerOutside = await SwitchOnAsync(outside);

        await GuardedBench.SignalAsync("CONT", bench.GuardianId);
        var said = await bench.Hil.Error.WaitAsync(TimeSpan.FromMinutes(1));

        Assert.False(IsOn(bench, "ap0.receiver"));
        Assert.True(IsOn(bench, "ap2.source") && IsOn(bench, "ap3.source"));
        Assert.Equal("on", await File.ReadAllTextAsync(bench.OutsideSource));
        Assert.Matches("warning: ap2.source may still be on.*other.*left alone", said);
        Assert.Contains("ap3.source was left to the hil process", said, StringComparison.Ordinal);
    }

    [SkippableFact]
    [Trait("Category", "Slow")]
    public async Task Without_its_guardian_hil_warns_and_a_kill_leaves_the_source_on()
    {
        using var bench = new GuardedBench();
        await bench.StartAsync();

        await GuardedBench.SignalAsync("KILL", bench.GuardianId);
        await Eventually.TrueAsync(() =>
            bench.Hil.ErrorSoFar.Contains("warning: The guardian has ended", StringComparison.Ordinal)
        );
        await bench.Hil.SignalAsync("KILL");
        // Nobody holds its standard error now, so nobody is left to switch anything.
        await bench.Hil.Error.WaitAsync(TimeSpan.FromMinutes(1));

        Assert.True(IsOn(bench, "ap0.receiver"));
    }

    [SkippableFact]
    public async Task After_a_clean_end_the_guardian_is_gone_without_a_word()
    {
        using var bench = new GuardedBench();
        await bench.StartAsync();

        await bench.Hil.SignalAsync("INT");

        Assert.False(Directory.Exists($"/proc/{bench.GuardianId}"));
        Assert.False(IsOn(bench, "ap0.receiver"));
        Assert.DoesNotMatch("guardian|switched off", await bench.Hil.Error);
    }

    [Fact]
    public async Task Twins_of_this_process_start_no_guardian()
    {
        await using var guardian = new RfGuardian(["dotnet", Cli.Assembly, "guard"], NullLogger.Instance);
        var bench = BenchFile.Parse("[devices]\nreceiver = 'simulated:keysight-pna'\nstand_in = true", "bench.toml");

        await using var hosted = await HostedBench.StartAsync(
            bench.WithGuardian(guardian),
            NullLogger.Instance,
            default
        );

        Assert.Null(guardian.ProcessId);
    }

    private static bool IsOn(GuardedBench bench, string name) =>
        bench.Server(name).Device switch
        {
            SimulatedReceiver analyser => analyser.SourcePower is not null,
            SimulatedGenerator generator => generator.Output,
            var fleet => ((SimulatedFleet)fleet).Output,
        };

    private static async Task<ISignalSource> SwitchOnAsync(DeviceOptions options)
    {
        var source = await Drivers.Devices.OpenSourceAsync(options, SafetyLimits.Default, default);
        await source.ConfigureAsync(Frequency.FromGigahertz(1), Power.FromMilliwatts(1), default);
        await source.SetOutputAsync(true, default);
        return source;
    }
}
