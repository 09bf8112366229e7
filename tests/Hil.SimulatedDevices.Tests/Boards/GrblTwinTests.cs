using Hil.SimulatedDevices.Turntables;
using Microsoft.Extensions.Time.Testing;

namespace Hil.SimulatedDevices.Tests.Boards;

public sealed class GrblTwinTests
{
    private const string Reset = "\u0018";
    private const string LockedBanner = "\r\nGrbl 1.1h ['$' for help]\r\n[MSG:'$H'|'$X' to unlock]\r\n";

    [Fact]
    public void Homing_heeds_nothing_but_a_reset()
    {
        var table = new SimulatedTurntable(homes: true) { ModelsTime = true, Clock = new FakeTimeProvider() };
        var grbl = new Conversation(table);

        Assert.Equal("", grbl.Send("$H\n?!$I\n"));
        Assert.True(table.IsMoving);
        Assert.Equal("ALARM:6\r\n" + LockedBanner, grbl.Send(Reset));
        Assert.False(table.IsMoving);
    }

    [Fact]
    public void A_soft_limit_alarm_waits_for_a_reset()
    {
        var grbl = new Conversation(new SimulatedTurntable(new TableBuild { Homes = true, HasSoftLimits = true }));

        Assert.Equal("ok\r\nALARM:2\r\n[MSG:Reset to continue]\r\n", grbl.Send("$H\nG0 X101\n"));
        Assert.Equal("", grbl.Send("?$X\n"));
        Assert.Equal(LockedBanner, grbl.Send(Reset));
    }

    [Theory]
    [InlineData(false, "Grbl 1.1h", "WCO:0.000")]
    [InlineData(true, "GrblHAL 1.1f", "WCO:5.000")]
    public void A_reset_keeps_the_machine_position_and_only_grblHAL_keeps_G92(
        bool isGrblHal,
        string banner,
        string offset
    )
    {
        var grbl = new Conversation(new SimulatedTurntable(new TableBuild { IsGrblHal = isGrblHal }));
        grbl.Send("G0 X5\nG92 X0\n");

        Assert.Contains(banner, grbl.Send(Reset), StringComparison.Ordinal);
        Assert.Equal($"<Idle|MPos:5.000,0.000,0.000|FS:0,0|{offset},0.000,0.000>\r\n", grbl.Send("?"));
    }
}
