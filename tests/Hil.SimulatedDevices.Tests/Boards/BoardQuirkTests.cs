using Hil.SimulatedDevices.Controllers;
using Hil.SimulatedDevices.Switches;
using Hil.SimulatedDevices.Turntables;

namespace Hil.SimulatedDevices.Tests.Boards;

public sealed class BoardQuirkTests
{
    [Theory]
    [InlineData("?serialno\n", "#SerNo:   7\n")]
    [InlineData("?SerialNo\r\n", "")]
    [InlineData("?Ser?Vext\n", "")]
    [InlineData("?Ser\n?Vext\n", "#09.14 V\n")]
    public void The_OpenSourceRIS_board_meets_a_bad_line_with_silence(string sent, string reply) =>
        Assert.Equal(reply, new Conversation(new SimulatedOpenSourceRis()).Send(sent));

    [Theory]
    [InlineData("G21\r\n", "ok\r\nok\r\n")]
    [InlineData("G1 X5\n", "error:22\r\n")]
    [InlineData("M3\n", "error:20\r\n")]
    [InlineData("G1 X5 F60\n$I\n", "ok\r\nerror:8\r\n")]
    [InlineData(
        "??",
        "<Idle|MPos:0.000,0.000,0.000|FS:0,0|WCO:0.000,0.000,0.000>\r\n<Idle|MPos:0.000,0.000,0.000|FS:0,0>\r\n"
    )]
    public void GRBL_answers_each_line(string sent, string reply) =>
        Assert.Equal(reply, new Conversation(new SimulatedTurntable()).Send(sent));

    [Fact]
    public void A_move_that_is_only_queued_has_not_arrived()
    {
        var table = new SimulatedTurntable();
        var grbl = new Conversation(table);

        Assert.Equal("ok\r\n", grbl.Send("G1 X5 F60\n"));
        Assert.Equal(0, table.Direction.Theta.Degrees);
        Assert.Equal("ok\r\n", grbl.Send("G4 P0.01\n"));
        Assert.Equal(5, table.Direction.Theta.Degrees);
    }

    [Fact]
    public void A_table_with_homing_starts_locked()
    {
        var grbl = new Conversation(new SimulatedTurntable(homes: true));

        Assert.Equal("error:9\r\nok\r\nok\r\n", grbl.Send("G0 X1\n$H\nG0 X1\n"));
    }

    [Fact]
    public void The_switch_greets_answers_setters_and_ignores_two_ports_at_once()
    {
        var box = new Conversation(new SimulatedMiniCircuitsSwitch(4));

        Assert.Equal("\n1\r\n0\r\n4\r\n", box.Send("SETP=4\nSETP=3\nSWPORT?\n"));
    }
}
