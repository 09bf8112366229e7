using Hil.Core.Input;
using Hil.Core.Surfaces;
using Hil.Drivers.Tests.Rigs;
using Hil.Drivers.Turntables;
using Hil.SimulatedDevices.Serving;
using Hil.SimulatedDevices.Turntables;
using UnitsNet;

namespace Hil.Drivers.Tests.Instruments;

public sealed class TurntableTests : RigTest
{
    [SkippableTheory]
    [InlineData(2, 30.5, 270, 30.5, -90, false)]
    [InlineData(2, 12.125, 45, 12.125, 45, true)]
    [InlineData(1, 40, 180, -40, 0, true)]
    public async Task A_move_returns_when_the_table_has_arrived(
        int axes,
        double theta,
        double phi,
        double x,
        double y,
        bool timed
    )
    {
        var twin = new SimulatedTurntable(homes: axes == 1) { ModelsTime = timed };
        var table = await OpenAsync(
            Rig.Serve(twin, Over(timed ? ServerTransport.PseudoTerminal : ServerTransport.Socket)),
            axes,
            360
        );

        await table.MoveToAsync(Direction.FromDegrees(theta, phi), default);

        Assert.Equal(Direction.FromDegrees(x, y), twin.Direction);
        Assert.Equal(twin.Direction, await table.ReadPositionAsync(default));
    }

    [Theory]
    [InlineData(2, 61, 0)]
    [InlineData(1, 10, 90)]
    public async Task A_direction_out_of_reach_sends_nothing(int axes, double theta, double phi)
    {
        Rig.Limits = new SafetyLimits { Theta = (Angle.FromDegrees(-60), Angle.FromDegrees(60)) };
        var server = Rig.Serve(new SimulatedTurntable());
        var (table, heard) = (await OpenAsync(server, axes), Overhear(server));

        await Assert.ThrowsAsync<InputException>(() => table.MoveToAsync(Direction.FromDegrees(theta, phi), default));
        Assert.Empty(heard.ToString());
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task Cancelling_or_making_safe_stops_the_table_and_keeps_its_position(bool cancel)
    {
        var twin = new SimulatedTurntable { ModelsTime = true };
        var table = await OpenAsync(Rig.Serve(twin), speed: 1);
        using var interrupt = new CancellationTokenSource();
        var move = table.MoveToAsync(Direction.FromDegrees(80, 0), interrupt.Token);
        await EventuallyAsync(() => twin.Direction.Theta.Degrees > 0.05);

        await (cancel ? interrupt.CancelAsync() : table.MakeSafeAsync(default));

        Assert.IsAssignableFrom(
            cancel ? typeof(OperationCanceledException) : typeof(DeviceException),
            await Record.ExceptionAsync(() => move)
        );
        Assert.False(twin.IsMoving);
        twin.ModelsTime = false;
        await table.MoveToAsync(Direction.FromDegrees(5, 7), default);
        Assert.Equal(5, twin.Direction.Theta.Degrees, 0.002);
    }

    [Fact]
    public async Task Cancelling_before_the_table_has_left_zero_is_not_taken_for_a_reset()
    {
        var server = Rig.Serve(new SimulatedTurntable());
        var table = await OpenAsync(server);
        using var interrupt = new CancellationTokenSource();
        server.OnRequest = Once("G1", bytes =>
        {
            interrupt.Cancel();
            return bytes;
        });

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() =>
            table.MoveToAsync(Direction.FromDegrees(30, 0), interrupt.Token)
        );

        Assert.InRange((await table.ReadPositionAsync(default)).Theta.Degrees, 0, 30);
    }

    [Fact]
    public async Task A_reset_at_rest_does_not_move_the_origin()
    {
        var twin = new SimulatedTurntable();
        var server = Rig.Serve(twin);
        var table = await OpenAsync(server);
        await table.MoveToAsync(Direction.FromDegrees(30, 40), default);

        server.Reset();
        await table.MoveToAsync(Direction.FromDegrees(10, -20), default);

        Assert.Equal(Direction.FromDegrees(10, -20), twin.Direction);
    }

    [Fact]
    public async Task A_reset_in_mid_move_is_never_papered_over()
    {
        var twin = new SimulatedTurntable { ModelsTime = true };
        var server = Rig.Serve(twin);
        var move = (await OpenAsync(server, speed: 1)).MoveToAsync(Direction.FromDegrees(80, 0), default);
        await EventuallyAsync(() => twin.Direction.Theta.Degrees > 0.05);

        server.Reset();

        Assert.Contains(
            "lost its position",
            (await Assert.ThrowsAsync<DeviceException>(() => move)).Message,
            StringComparison.Ordinal
        );
    }

    private Task<ITurntable> OpenAsync(DeviceServer server, int axes = 2, double speed = 10) =>
        Rig.KeepAsync(
            Devices.OpenTurntableAsync(
                Rig.Options(server.Resource) with
                {
                    Axes = axes,
                    Speed = RotationalSpeed.FromDegreesPerSecond(speed),
                },
                Rig.Limits,
                default
            )
        );
}
