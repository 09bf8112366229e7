using Hil.Drivers.Diagnosis;
using Hil.Drivers.Turntables;
using Hil.SimulatedDevices.Serving;
using Hil.SimulatedDevices.Turntables;
using Microsoft.Extensions.Time.Testing;

namespace Hil.Drivers.Tests.Turntables;

public sealed class KeptPositionTests : TableTest
{
    private static readonly TableBuild Arduino = new() { RestartsOnOpening = true };

    [Fact]
    public async Task A_board_that_restarts_on_opening_is_parked_when_asked_and_never_by_closing()
    {
        var twin = Board(Arduino);
        var server = Rig.Serve(twin);

        await RunAsync(server, 20, 10);
        AssertAt(twin, 20, 10);

        await using var table = (IReferenceableTurntable)await OpenAsync(server);
        await MoveAsync(table, 30, 10);
        await table.ParkAsync(default);
        AssertAt(twin, 0, 0);
    }

    [Fact]
    public async Task An_interrupted_command_does_not_park_and_the_next_knows_the_position()
    {
        var twin = Board(Arduino);
        var server = Rig.Serve(twin);
        await RunAndInterruptAsync(server, 20, 10);
        AssertAt(twin, 20, 10);

        // The doctor restarts the board too, and must move nothing.
        await DeviceDoctor.ExamineAsync(DeviceKind.Turntable, OptionsOf(server), Rig.Limits, default);
        AssertAt(twin, 20, 10);

        await RunAsync(server, 30, -40);
    }

    [Fact]
    public async Task A_board_that_keeps_counting_stays_where_it_was_put()
    {
        var twin = Board(new TableBuild());
        var server = Rig.Serve(twin);

        await RunAsync(server, 20, 10);
        AssertAt(twin, 20, 10);
        await RunAsync(server, 30, -40);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task After_a_restart_in_mid_move_no_later_command_moves_the_table(bool isGrblHal)
    {
        var clock = new FakeTimeProvider();
        var twin = Board(Arduino with { IsGrblHal = isGrblHal }, clock);
        twin.ModelsTime = true;
        var server = Rig.Serve(twin);
        await using (var table = await OpenAsync(server))
        {
            var move = MoveAsync(table, 80, 0);
            await EventuallyAsync(() => twin.IsMoving);
            clock.Advance(TimeSpan.FromSeconds(0.5));
            twin.ModelsTime = false;
            server.Reset();
            await AssertRefusedAsync(move, "restarted while turning");
        }

        await AssertRefusedAsync(RunAsync(server, 20, 10), "lost its position", "hil table BENCH --zero");
        AssertAt(twin, 45, 0);
    }

    [Fact]
    public async Task A_program_that_dies_in_mid_move_leaves_the_position_unknown()
    {
        var server = Rig.Serve(Board(Arduino));
        string recordInMidMove = null;
        server.OnRequest = Once("G1", bytes =>
        {
            recordInMidMove = File.ReadAllText(RecordPath());
            return bytes;
        });
        await RunAsync(server, 20, 10);
        await File.WriteAllTextAsync(RecordPath(), recordInMidMove);

        await AssertRefusedAsync(RunAsync(server, 20, 10), "did not see its last move end", "--zero");
    }

    [Theory]
    [InlineData("G0 X5\nG4 P0\n", "another program")]
    [InlineData("G92 X0 Y0\n", "another program")]
    [InlineData("G0 X0 Y0\nG4 P0\n", "last known at 20, 10")]
    [InlineData(null, "last known at 20, 10")]
    public async Task A_change_between_commands_is_refused(string sent, string reason)
    {
        var twin = Board(new TableBuild());
        var server = Rig.Serve(twin);
        await RunAsync(server, 20, 10);
        if (sent is null)
        {
            twin.Reset();
        }
        else
        {
            Send(twin, sent);
        }

        await AssertRefusedAsync(RunAsync(server, 30, 0), reason, "--at");
        Assert.Equal(Health.Fault, (await ExamineAsync(server)).Health);
    }

    [Theory]
    [InlineData("")]
    [InlineData("{}")]
    [InlineData("null")]
    public async Task A_damaged_record_is_not_taken_for_a_first_use(string text)
    {
        var server = Rig.Serve(Board(Arduino));
        await RunAsync(server, 20, 10);
        await File.WriteAllTextAsync(RecordPath(), text);

        await AssertRefusedAsync(RunAsync(server, 20, 10), "cannot be read", "--zero");
    }

    [Fact]
    public async Task A_table_whose_position_cannot_be_recorded_does_not_move()
    {
        var twin = Board(Arduino);
        var file = Path.Combine(StateFolder, "file");
        await File.WriteAllTextAsync(file, "");
        var options = OptionsOf(Rig.Serve(twin)) with { StateFolder = file };
        await using var table = await Devices.OpenTurntableAsync(options, Rig.Limits, default);

        await AssertRefusedAsync(MoveAsync(table, 20, 10), "HIL_STATE_DIR");
        Assert.Equal(default, twin.Shaft.Farthest);
    }

    [Fact]
    public async Task A_first_use_takes_the_work_coordinates_for_the_angles_and_says_so()
    {
        var twin = Board(new TableBuild());
        twin.Shaft.PlaceAt(new AxisPoint(30, 0));
        twin.Reset();
        Send(twin, "G92 X30\n");
        var server = Rig.Serve(twin);

        var finding = await ExamineAsync(server);

        Assert.Equal(Health.Warning, finding.Health);
        Assert.Contains("assumed to stand at 30, 0", finding.Detail, StringComparison.Ordinal);
        await RunAsync(server, 20, 10);
    }

    [Fact]
    public async Task A_first_use_outside_the_limits_is_refused()
    {
        var twin = Board(new TableBuild());
        Send(twin, "G92 X-170\n");

        await AssertRefusedAsync(RunAsync(Rig.Serve(twin), 20, 10), "outside [limits]");
    }

    [Fact]
    public async Task A_twin_needs_no_record()
    {
        await RunAsync(Rig.Serve(new SimulatedTurntable()), 20, 10);

        Assert.Empty(Directory.GetFileSystemEntries(StateFolder));
    }

    private string RecordPath() => Directory.GetFiles(StateFolder).Single();

    private async Task RunAndInterruptAsync(DeviceServer server, double theta, double phi)
    {
        using var interrupt = new CancellationTokenSource();
        await using var table = await OpenAsync(server);
        await MoveAsync(table, theta, phi, interrupt.Token);
        await interrupt.CancelAsync();
    }
}
