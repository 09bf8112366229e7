using Hil.Core.Input;
using Hil.Core.Surfaces;
using Hil.Drivers.Turntables;
using Hil.SimulatedDevices.Turntables;
using UnitsNet;

namespace Hil.Drivers.Tests.Turntables;

public sealed class ReferencingTests : TableTest
{
    [Fact]
    public async Task A_declared_position_unlocks_the_board_and_holds_for_the_next_command()
    {
        var twin = Board(new TableBuild());
        twin.Shaft.PlaceAt(new AxisPoint(30, -5));
        Send(twin, "G0 X60\n\u0018");
        var server = Rig.Serve(twin);
        await AssertRefusedAsync(RunAsync(server, 20, 10), "locked by an alarm", "--at");

        await using (var table = (IReferenceableTurntable)await OpenAsync(server))
        {
            await DeclareAsync(table, 30, -5);
        }

        AssertAt(twin, 30, -5);
        await RunAsync(server, 20, 10);
    }

    [Fact]
    public async Task A_position_declared_after_homing_is_stored_in_the_board()
    {
        var server = Rig.Serve(
            Board(
                new TableBuild
                {
                    Homes = true,
                    HasStoredOffset = false,
                    RestartsOnOpening = true,
                }
            )
        );
        await using (var table = (IReferenceableTurntable)await OpenAsync(server))
        {
            await AssertRefusedAsync(DeclareAsync(table, 99, 189), "has not been homed");
            await table.HomeAsync(default);
            await DeclareAsync(table, 99, 189);
        }

        File.Delete(Directory.GetFiles(StateFolder).Single());
        await RunAsync(server, 20, 10);
    }

    [Fact]
    public async Task What_the_table_cannot_do_is_refused()
    {
        await using var table = (IReferenceableTurntable)await OpenAsync(Rig.Serve(Board(new TableBuild())));

        await AssertRefusedAsync(table.HomeAsync(default), "$22=0", "--zero");
        await Assert.ThrowsAsync<InputException>(() => DeclareAsync(table, 0, 721));
    }

    [Fact]
    public async Task A_board_that_reports_in_inches_is_refused()
    {
        var server = Rig.Serve(Board(new TableBuild()));
        server.OnReply = Once("$13=0", bytes => [.. bytes, .. "$13=1\r\n"u8]);

        await AssertRefusedAsync(OpenAsync(server), "$13=0");
    }

    [Fact]
    public async Task A_damaged_report_does_not_cost_the_position()
    {
        var server = Rig.Serve(Board(new TableBuild()));
        await using var table = await OpenAsync(server);
        await MoveAsync(table, 20, 10);
        server.OnReply = Once("MPos", _ => "<Idle|MPos:28.000,10.000,0.000>\r\n"u8.ToArray());

        Assert.Equal(Direction.FromDegrees(20, 10), await table.ReadPositionAsync(default));
    }

    private static Task DeclareAsync(IReferenceableTurntable table, double first, double second) =>
        table.DeclarePositionAsync(Angle.FromDegrees(first), Angle.FromDegrees(second), default);
}
