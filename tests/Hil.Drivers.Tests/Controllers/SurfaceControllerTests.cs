using CsCheck;
using Hil.Core.Input;
using Hil.Core.Surfaces;
using Hil.Drivers.Controllers;
using Hil.Drivers.Scpi;
using Hil.Drivers.Tests.Rigs;
using Hil.SimulatedDevices.Controllers;
using Hil.SimulatedDevices.Serving;
using Microsoft.Extensions.Time.Testing;
using UnitsNet;

namespace Hil.Drivers.Tests.Controllers;

public sealed class SurfaceControllerTests : RigTest
{
    private static readonly Pattern Off = Pattern.Uniform(256, 0);

    [SkippableTheory]
    [InlineData(16, 16, 2, ServerTransport.Socket)]
    [InlineData(3, 7, 5, ServerTransport.Vxi11)]
    [InlineData(1, 1, 4096, ServerTransport.HiSlip)]
    [InlineData(40, 64, 65_536, ServerTransport.Socket)]
    [InlineData(40, 64, 65_536, ServerTransport.PseudoTerminal)]
    public async Task A_pattern_is_latched_read_back_and_confirmed(
        int rows,
        int columns,
        int levels,
        ServerTransport transport
    )
    {
        var server = Rig.ServeController(new ControllerBoard(rows, columns, levels), Over(transport));
        var controller = await Rig.OpenControllerAsync(server.Resource);

        foreach (var pattern in Rig.Patterns(5, rows * columns, levels))
        {
            await controller.ApplyAsync(pattern, default);
            Assert.Equal(pattern, Latched(server));
            Assert.Equal(pattern, await controller.ReadBackAsync(default));
            Assert.True(await controller.ConfirmAsync(default));
        }

        await controller.MakeSafeAsync(default);
        Assert.Equal(Pattern.Uniform(rows * columns, 0), Latched(server));
        Assert.False(await controller.ConfirmAsync(default));
    }

    [Fact]
    public void The_driver_and_the_twin_pack_alike() =>
        Gen.Select(Gen.Int[1, 70], Gen.Int[1, 16], Gen.Int)
            .Sample(
                (elements, bits, seed) =>
                {
                    var (pattern, packing, board) = (
                        Rig.Patterns(1, elements, 1 << bits, seed)[0],
                        new PatternPacking(elements, 1 << bits),
                        new ControllerBoard(1, elements, 1 << bits)
                    );
                    return board.Unpack(packing.Pack([pattern])).Equals(pattern)
                        && packing.Unpack(board.Pack(pattern)).Equals(pattern);
                },
                seed: "0000000000hil",
                iter: 300,
                threads: 1
            );

    [Fact]
    public async Task The_bias_limit_is_enforced_before_anything_is_sent_and_again_by_the_board()
    {
        Rig.Limits = new SafetyLimits
        {
            Bias = ElectricPotential.FromVolts(4),
            Slew = ElectricPotentialChangeRate.FromVoltsPerSeconds(1000),
        };
        var server = Rig.ServeController(new ControllerBoard(16, 16, 256));
        var controller = await Rig.OpenControllerAsync(server.Resource);
        var heard = Overhear(server);

        var refusal = await Assert.ThrowsAsync<InputException>(() =>
            controller.ApplyAsync(Pattern.Uniform(256, 103), default)
        );

        Assert.Equal("dut: element 0 is at level 103; the bias limit allows levels 0 to 102.", refusal.Message);
        Assert.DoesNotContain("PATT", heard.ToString(), StringComparison.Ordinal);
        await controller.ApplyAsync(Pattern.Uniform(256, 102), default);
        server.Reset();
        await controller.PingAsync(default);
        var session = await Rig.KeepAsync(ScpiSession.OpenAsync(Rig.Options(server.Resource), default));
        Assert.Equal("4.000000;0.004000;10.000", await session.SendAsync("BIAS:LIM?;RAMP?;:SYST:WATC?", default));
    }

    [Fact]
    public async Task After_a_reset_the_pattern_is_restored_but_not_confirmed()
    {
        var (server, pattern) = (Rig.ServeController(), Rig.Patterns(1)[0]);
        var controller = await Rig.OpenControllerAsync(server.Resource);
        await controller.ApplyAsync(pattern, default);

        server.Reset();

        Assert.Equal(Off, Latched(server));
        Assert.False(await controller.ConfirmAsync(default));
        Assert.Equal(pattern, Latched(server));
    }

    [Fact]
    public async Task A_watchdog_trip_makes_the_surface_safe_and_is_noticed()
    {
        var clock = new FakeTimeProvider();
        var server = Rig.Serve(new SimulatedController(new ControllerBoard(16, 16, 2)) { Clock = clock });
        var controller = await Rig.KeepAsync(
            Devices.OpenControllerAsync(
                Rig.Options(server.Resource) with
                {
                    Watchdog = TimeSpan.FromSeconds(500),
                },
                Rig.Limits,
                default
            )
        );
        await controller.ApplyAsync(Rig.Patterns(1)[0], default);

        clock.Advance(TimeSpan.FromSeconds(499));
        Assert.NotEqual(Off, Latched(server));
        clock.Advance(TimeSpan.FromSeconds(2));

        Assert.Equal(Off, Latched(server));
        Assert.False(await controller.ConfirmAsync(default));
    }

    [SkippableTheory]
    [Trait("Category", "Slow")]
    [InlineData(ServerTransport.Socket)]
    [InlineData(ServerTransport.PseudoTerminal)]
    [InlineData(ServerTransport.HiSlip)]
    public async Task The_watchdog_is_fed_while_the_host_is_busy(ServerTransport transport)
    {
        var server = Rig.ServeController(options: Over(transport));
        var controller = await Rig.KeepAsync(
            Devices.OpenControllerAsync(
                Rig.Options(server.Resource) with
                {
                    Watchdog = TimeSpan.FromSeconds(2),
                },
                Rig.Limits,
                default
            )
        );
        await controller.ApplyAsync(Rig.Patterns(1)[0], default);

        await Task.Delay(TimeSpan.FromSeconds(2.5));

        Assert.True(await controller.ConfirmAsync(default));
    }

    [Theory]
    [InlineData(0, true)]
    [InlineData(10, false)]
    public async Task Closing_leaves_the_pattern_on_only_without_a_watchdog(int watchdog, bool staysOn)
    {
        var (server, pattern) = (Rig.ServeController(), Rig.Patterns(1)[0]);
        await using (
            var controller = await Devices.OpenControllerAsync(
                Rig.Options(server.Resource) with
                {
                    Watchdog = TimeSpan.FromSeconds(watchdog),
                },
                Rig.Limits,
                default
            )
        )
        {
            await controller.ApplyAsync(pattern, default);
        }

        Assert.Equal(staysOn ? pattern : Off, Latched(server));
    }

    [Fact]
    [Trait("Category", "Slow")]
    public async Task A_board_that_stops_answering_fails_by_name_and_works_again_when_it_is_back()
    {
        var (server, pattern) = (Rig.ServeController(), Rig.Patterns(1)[0]);
        Rig.Timeout = Short;
        var controller = await Rig.OpenControllerAsync(server.Resource);
        server.Silent = true;

        var failure = await Assert.ThrowsAsync<DeviceException>(() => controller.ApplyAsync(pattern, default));

        Assert.StartsWith(
            "dut: failed while applying a pattern: no reply within 1 s.",
            failure.Message,
            StringComparison.Ordinal
        );
        server.Silent = false;
        await controller.ApplyAsync(pattern, default);
        Assert.Equal(pattern, Latched(server));
    }

    [Fact]
    public async Task Another_board_at_the_same_address_is_refused()
    {
        var server = Rig.ServeController();
        var controller = await Rig.OpenControllerAsync(server.Resource);
        server.Device.SerialNumber = "OTHER";
        server.Reset();

        var failure = await Assert.ThrowsAsync<DeviceException>(() =>
            controller.ApplyAsync(Rig.Patterns(1)[0], default)
        );

        Assert.Contains(
            "and is now \"HilTestbed,Simulated controller,OTHER,1.0\"",
            failure.Message,
            StringComparison.Ordinal
        );
        Assert.Equal(Off, Latched(server));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Making_safe_or_closing_works_after_a_cancelled_call(bool close)
    {
        var server = Rig.ServeController();
        var controller = await Rig.OpenControllerAsync(server.Resource);
        using var interrupt = new CancellationTokenSource();
        server.OnReply = Once("", bytes =>
        {
            interrupt.Cancel();
            return Late(Short / 10)(bytes);
        });

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() =>
            controller.ApplyAsync(Rig.Patterns(1)[0], interrupt.Token)
        );
        await (close ? controller.DisposeAsync().AsTask() : controller.MakeSafeAsync(default));

        Assert.Equal(Off, Latched(server));
    }

    [SkippableFact]
    public async Task The_OpenSourceRIS_board_is_driven_through_corruption_and_a_reset()
    {
        var board = new SimulatedOpenSourceRis { ModelsTime = true };
        var server = Rig.Serve(board, Over(ServerTransport.PseudoTerminal));
        Rig.Timeout = Short;
        var controller = await Rig.KeepAsync(
            Devices.OpenControllerAsync(
                Rig.Options(server.Resource) with
                {
                    Driver = "open-source-ris",
                },
                Rig.Limits,
                default
            )
        );
        var leftHalf = new Pattern([.. Enumerable.Range(0, 256).Select(n => (ushort)(n % 16 < 8 ? 1 : 0))]);
        var heard = Overhear(server);

        await controller.ApplyAsync(leftHalf, default);
        Assert.Contains(
            "!0x" + string.Concat(Enumerable.Repeat("FF00", 16)) + "\n",
            heard.ToString(),
            StringComparison.Ordinal
        );
        server.OnRequest = Once("!0x", bytes => [.. bytes[..5], (byte)'7', .. bytes[6..]]);
        await controller.ApplyAsync(leftHalf, default);
        Assert.Equal(leftHalf, board.Pattern);
        Assert.True(await controller.ConfirmAsync(default));

        server.Reset();
        Assert.False(await controller.ConfirmAsync(default));
        Assert.Equal(leftHalf, board.Pattern);
    }

    private static Pattern Latched(DeviceServer server) => ((SimulatedController)server.Device).Pattern;
}
