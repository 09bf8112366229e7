using Hil.SimulatedDevices.Receivers;
using Hil.SimulatedDevices.Triggers;

namespace Hil.SimulatedDevices.Tests.Receivers;

/// <summary>What each twin does to a client that takes it for another instrument.</summary>
public sealed class ReceiverQuirkTests
{
    [Theory]
    [InlineData("keysight-pna", "SWE:POIN 1;:FORM REAL,32;:CALC1:MEAS1:DATA:SDATA?", "#18?\0\0\0\u00BE\u0080\0\0\n")]
    [InlineData("keysight-pna", "SWE:POIN 1;:CALC1:MEAS1:DATA:SDATA?", "+5.00000000000E-001,-2.50000000000E-001\n")]
    [InlineData("keysight-pna", "INIT\nSYST:ERR?", "-213,\"Init ignored\"\n")]
    [InlineData("keysight-ena", "CALC1:DATA? SDATA\nSYST:ERR?", "-113,\"Undefined header\"\n")]
    [InlineData("rs-znb", "SWE:POIN 1;:FORM REAL;:CALC1:DATA? SDAT", "#18\0\0\0?\0\0\u0080\u00BE\n")]
    [InlineData("rs-znb", "SWE:TYPE POIN;:FREQ:STAR?", "")]
    [InlineData("rs-znb", "TRIG1:LINK POIN\nSYST:ERR?", "-104,\"Data type error\"\n")]
    [InlineData("copper-mountain", "FORM:DATA REAL\nSYST:ERR?", "-224,\"Illegal parameter value\"\n")]
    [InlineData("librevna", "SYST:ERR?\n*ESR?;*OPC?", "160\n1\n")]
    [InlineData("librevna", "VNA:TRAC:DATA? S21", "EMPTY\n")]
    [InlineData("librevna-1.4", "*IDN?\nVNA:ACQ:RUN", "LibreVNA-GUI\nERROR\n")]
    [InlineData("librevna-1.4", "VNA:ACQ:AVG 1\nNOPE", "\nERROR\n")]
    [InlineData("keysight-x", "READ:WAV0?\nSYST:ERR?", "-113,\"Undefined header\"\n")]
    [InlineData("keysight-x", "INST BASIC;:INIT:CONT OFF;:FETC:WAV0?;:SYST:ERR?", "-230,\"Data corrupt or stale\"\n")]
    [InlineData("keysight-x", "INST BASIC;:WAV:SWE:TIME 1 us;:READ:WAV0?", "+5.00000000000E+000,-2.50000000000E+000\n")]
    [InlineData("rigol-dsa800", "FREQ:SPAN 0;:INIT;:STAT:OPER:COND?;COND?;COND?", "0;8;0\n")]
    public void A_twin_keeps_its_instruments_ways(string name, string message, string reply) =>
        Assert.Equal(reply, new Conversation(ReceiverTwins.Create(name, new SteadyPort())).Send(message + "\n"));

    [Fact]
    public void A_Rigol_wraps_its_text_in_a_block() =>
        Assert.StartsWith(
            "#9000008413 2.494850e+01, 2.49",
            new Conversation(ReceiverTwins.Create("rigol-dsa800", new SteadyPort())).Send(
                "FREQ:SPAN 0;:TRAC:DATA? TRACE1\n"
            ),
            StringComparison.Ordinal
        );

    [Theory]
    [InlineData("keysight-pna", "TRIG:SOUR EXT;SCOP CURR;:SWE:POIN 2;TRIG:MODE POIN;:SWE:MODE SING", 2, "+0")]
    [InlineData("keysight-pna", "TRIG:SOUR EXT;SCOP CURR;TYPE EDGE;:SWE:POIN 2;TRIG:MODE POIN;:SWE:MODE SING", 1, "+0")]
    [InlineData("keysight-pna", "TRIG:SOUR EXT;SCOP CURR;TYPE EDGE;:SWE:POIN 2;TRIG:MODE POIN;:SWE:MODE SING", 2, "+1")]
    [InlineData("rs-znb", "INIT:CONT OFF;:TRIG:SOUR EXT;LINK 'POIN';:SWE:TYPE CW;:INIT", 1, "1")]
    public void A_sweep_ends_after_as_many_pulses_as_its_settings_need(
        string name,
        string setUp,
        int pulses,
        string complete
    )
    {
        var cable = new TriggerCable();
        var analyser = new Conversation(ReceiverTwins.Create(name, new SteadyPort(), cable));
        analyser.Send($"*CLS;{setUp};*OPC\n");

        for (var i = 0; i < pulses; i++)
        {
            cable.Pulse(0);
        }

        Assert.Equal(complete + "\n", analyser.Send("*ESR?\n"));
    }
}
