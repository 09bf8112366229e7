using Hil.Drivers.Diagnosis;
using Hil.SimulatedDevices.Turntables;
using Microsoft.Extensions.Time.Testing;

namespace Hil.Drivers.Tests.Turntables;

public sealed class HomingTests : TableTest
{
    private static readonly TableBuild Slow = new()
    {
        Homes = true,
        SeekRate = 500,
        LocateRate = 25,
    };

    [Fact]
    public async Task Homing_is_given_the_time_that_the_boards_settings_call_for()
    {
        var clock = new FakeTimeProvider();
        var twin = Board(Slow, clock);
        twin.ModelsTime = true;
        var options = OptionsOf(Rig.Serve(twin)) with { Clock = clock, Timeout = Short };
        await using var table = await Devices.OpenTurntableAsync(options, Rig.Limits, default);
        var move = MoveAsync(table, 20, 10);
        await EventuallyAsync(() => IsMoving(twin));

        // Homing takes 28.4 s, where four whole turns at the table's speed take 16 s.
        twin.ModelsTime = false;
        clock.Advance(TimeSpan.FromSeconds(28));
        clock.Advance(TimeSpan.FromSeconds(0.5));
        await move.WaitAsync(Rig.Timeout);

        AssertAt(twin, 20, 10);
        Assert.Equal(Slow.Switches, twin.Shaft.Farthest);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task Cancelling_or_making_safe_stops_homing_and_the_next_command_homes_again(bool cancel)
    {
        var twin = Board(Slow, new FakeTimeProvider());
        twin.ModelsTime = true;
        var server = Rig.Serve(twin);
        await using (var table = await OpenAsync(server))
        {
            using var interrupt = new CancellationTokenSource();
            var move = MoveAsync(table, 20, 10, interrupt.Token);
            await EventuallyAsync(() => twin.IsMoving);

            await (cancel ? interrupt.CancelAsync() : table.MakeSafeAsync(default));

            Assert.NotNull(await Record.ExceptionAsync(() => move));
            Assert.False(twin.IsMoving);
        }

        twin.ModelsTime = false;
        await RunAsync(server, 20, 10);
    }

    [Fact]
    public async Task Opening_stops_homing_that_a_killed_program_began()
    {
        var twin = Board(Slow, new FakeTimeProvider());
        twin.ModelsTime = true;
        Send(twin, "$H\n");

        await using var table = await OpenAsync(Rig.Serve(twin));

        Assert.False(twin.IsMoving);
    }

    [Theory]
    [InlineData(true, "")]
    [InlineData(false, "$X\n")]
    public async Task A_board_that_is_unlocked_but_not_homed_is_homed(bool isGrblHal, string sent)
    {
        var twin = Board(new TableBuild { Homes = true, IsGrblHal = isGrblHal });
        Send(twin, sent);

        await RunAsync(Rig.Serve(twin), 20, 10);
    }

    [Fact]
    public async Task A_board_that_has_stayed_homed_is_not_homed_again()
    {
        var server = Rig.Serve(Board(new TableBuild { Homes = true }));
        await RunAsync(server, 20, 10);
        var heard = Overhear(server);

        await RunAsync(server, 30, 40);

        Assert.DoesNotContain("$H", heard.ToString(), StringComparison.Ordinal);
    }

    [Fact]
    public async Task Homing_that_fails_is_named_and_not_repeated()
    {
        var server = Rig.Serve(Board(new TableBuild { Homes = true, HasBrokenSwitch = true }));
        var heard = Overhear(server);

        await AssertRefusedAsync(RunAsync(server, 20, 10), "homing failed", "switches");

        Assert.Equal(1, heard.ToString().Count(letter => letter == 'H'));
    }

    [Fact]
    public async Task Without_a_stored_offset_the_table_is_not_driven_past_its_homing_switch()
    {
        var twin = Board(new TableBuild { Homes = true, HasStoredOffset = false });

        await AssertRefusedAsync(RunAsync(Rig.Serve(twin), 20, 10), "homing switch", "--home --at");

        Assert.Equal(twin.Build.Switches, twin.Shaft.Farthest);
    }

    [Theory]
    [InlineData(true, false, "soft-limit alarm")]
    [InlineData(true, true, "soft-limit alarm")]
    [InlineData(false, false, "hard-limit alarm")]
    public async Task A_limit_alarm_is_named_and_homing_ends_it(bool isSoft, bool isGrblHal, string name)
    {
        var build = new TableBuild
        {
            Homes = true,
            IsGrblHal = isGrblHal,
            HasSoftLimits = isSoft,
            HasHardLimits = !isSoft,
            Switches = new AxisPoint(50, 190),
        };
        var server = Rig.Serve(Board(build));

        await AssertRefusedAsync(RunAsync(server, 60, 10), name, "[limits]");

        Assert.Contains(name, (await ExamineAsync(server)).Detail, StringComparison.Ordinal);
        await RunAsync(server, 20, 10);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task The_doctor_names_a_soft_limit_alarm_that_another_program_left(bool isGrblHal)
    {
        var twin = Board(
            new TableBuild
            {
                Homes = true,
                HasSoftLimits = true,
                IsGrblHal = isGrblHal,
            }
        );
        Send(twin, "$H\nG0 X150\n");

        var finding = await ExamineAsync(Rig.Serve(twin));

        Assert.Equal(Health.Fault, finding.Health);
        Assert.Contains("soft-limit alarm", finding.Detail, StringComparison.Ordinal);
        Assert.Contains("hil table BENCH --home", finding.Cure, StringComparison.Ordinal);
    }

    // Under the twin's lock, its timer has been set by the time that the motion shows.
    private static bool IsMoving(SimulatedTurntable twin)
    {
        lock (twin.Gate)
        {
            return twin.IsMoving;
        }
    }
}
