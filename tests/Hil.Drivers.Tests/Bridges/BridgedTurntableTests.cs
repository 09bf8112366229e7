using Hil.Core.Input;
using Hil.Core.Surfaces;
using Hil.Drivers.Turntables;
using UnitsNet;

namespace Hil.Drivers.Tests.Bridges;

public sealed class BridgedTurntableTests : BridgeTest
{
    private const string Table = """
        angles = [0, 0]
        def move(*to):
            print(*to)
            angles[:] = to
        """;

    private static readonly Direction Aside = Direction.FromDegrees(20, 10);

    [SkippableFact]
    public async Task It_is_sent_only_to_angles_within_its_travel()
    {
        var limits = new SafetyLimits
        {
            Theta = (Angle.FromDegrees(-30), Angle.FromDegrees(30)),
            Phi = (Angle.FromDegrees(0), Angle.FromDegrees(300)),
        };
        var script = await ServeAsync("Turntable(move, stop=None)", Table);
        await using var table = await OpenAsync<ITurntable>(script, DeviceKind.Turntable, limits);

        await FailureAsync<InputException>(() => table.MoveToAsync(Direction.FromDegrees(31, 0), default));
        await FailureAsync<InputException>(() => table.MoveToAsync(Direction.FromDegrees(10, -30), default));
        await table.MoveToAsync(Direction.FromDegrees(30, -90), default);

        await script.LogsAsync("30.0 270.0");
        Assert.Single(script.Log);
    }

    [SkippableFact]
    [Trait("Category", "Slow")]
    public async Task A_move_may_take_longer_than_the_timeout_of_a_reply()
    {
        var script = await ServeAsync("Turntable(lambda theta: time.sleep(3.5) or print(theta), stop=None, axes=1)");
        await using var table = await OpenAsync<ITurntable>(script, DeviceKind.Turntable);

        await table.MoveToAsync(Direction.FromDegrees(20, 180), default);

        await script.LogsAsync("-20.0");
        Assert.Single(script.Log);
    }

    [SkippableFact]
    public async Task Cancelling_stops_a_move_that_is_under_way()
    {
        const string Endless = """
            halted = threading.Event()
            def move(theta, phi):
                print('moving')
                halted.wait()
                print('halted')
            """;
        var script = await ServeAsync("Turntable(move, stop=halted.set)", Endless);
        await using var table = await OpenAsync<ITurntable>(script, DeviceKind.Turntable);
        using var cancellation = new CancellationTokenSource();

        var move = table.MoveToAsync(Aside, cancellation.Token);
        await script.LogsAsync("moving");
        await cancellation.CancelAsync();

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => move);
        await script.LogsAsync("halted");
    }

    [SkippableFact]
    public async Task A_table_that_does_not_arrive_is_stopped()
    {
        var script = await ServeAsync("Turntable(print, stop=lambda: print('stop'), position=lambda: (3, 0))");
        await using var table = await OpenAsync<ITurntable>(script, DeviceKind.Turntable);

        Has(
            "sent to (20, 10) degrees and reports (3, 0)",
            await FailureAsync<DeviceException>(() => table.MoveToAsync(Aside, default))
        );
        await script.LogsAsync("stop");
    }

    [SkippableTheory]
    [InlineData("lambda: angles", "angles[:] = 20, 10", true)]
    [InlineData("lambda: angles", "", false)]
    [InlineData("None", "", false)]
    public async Task After_a_restart_it_moves_only_if_it_shows_that_it_kept_its_zero(
        string position,
        string memory,
        bool moves
    )
    {
        var script = await ServeAsync($"Turntable(move, stop=None, position={position})", Table);
        var table = await OpenAsync<ITurntable>(script, DeviceKind.Turntable);
        await table.MoveToAsync(Aside, default);
        var port = script.PortOf("turntable");

        script.Kill();
        script = await ServeAsync(
            $"Turntable(move, stop=None, position={position}, port={port})",
            $"{Table}\n{memory}"
        );
        var failure = await Record.ExceptionAsync(() => table.MoveToAsync(Direction.FromDegrees(80, 0), default));
        await table.DisposeAsync();
        await script.SignalAsync("TERM");

        Has(moves ? "none" : "does not show that the table has kept its zero", failure?.Message ?? "none");
        Assert.Equal(moves ? ["80.0 0.0"] : [], script.Log);
    }
}
