using Hil.SimulatedDevices.Controllers;
using Hil.SimulatedDevices.Receivers;
using Hil.SimulatedDevices.Sources;
using Hil.SimulatedDevices.Switches;
using Hil.SimulatedDevices.Turntables;

namespace Hil.SimulatedDevices.Tests.Scpi;

public sealed class ScpiDeviceTests
{
    [Theory]
    [InlineData("source1:frequency:cw 2.4 GHz;cw?;:FREQ?", "2400000000;2400000000")]
    [InlineData("SOUR:POW -10 dBm;FREQ MIN;*OPC?;POW?;FREQ?", "1;-10;9000")]
    [InlineData("OUTP ON;*RST;OUTP?", "0")]
    [InlineData("SYSTE:ERR?\nSYST:ERR?", "-113,\"Undefined header\"")]
    [InlineData("SOUR2:FREQ 1e9\nSYST:ERR?", "-114,\"Header suffix out of range\"")]
    [InlineData("SOUR:FREQ 1,5\nSYST:ERR?", "-108,\"Parameter not allowed\"")]
    [InlineData("SOUR:POW 99;POW?;:SYST:ERR?", "-30;-222,\"Data out of range\"")]
    [InlineData("*CLS;*ESE 1;*OPC;*STB?;*ESR?;*ESR?", "32;1;0")]
    public void Messages_follow_SCPI(string message, string reply) =>
        Assert.Equal(reply + "\n", new Conversation(new SimulatedGenerator()).Send(message + "\r\n"));

    [Fact]
    public void Every_twin_survives_mutated_messages_and_answers_afterwards()
    {
        string[] messages =
        [
            "*IDN?;*RST;*TRG",
            "SENS1:SWE:POIN 3;MODE SING",
            "INIT:CONT OFF;:INIT",
            "CALC1:PAR:DEF:EXT 'M1',S21;:CALC1:PAR:SEL 'M1'",
            "FORM REAL,32;:CALC1:DATA? SDATA",
            "TRIG:SOUR EXT",
            "INST BASIC;:WAV:SWE:TIME 1e-5;:READ:WAV1?",
            "FETC:SAN1?",
            "FETC?",
            ":TRAC:DATA? TRACE1",
            "VNA:ACQ:SINGLE TRUE;:VNA:TRAC:DATA? S21",
            "TRIG:SEQ:SING",
            "ROUT:CLOS (@2)",
            "PATT #15abcde;:SYST:CHEC? 1",
            "LIST:DATA 0,#15\0\0\0\0\0",
            "LIST:RUN 0,1,3523407757",
            "PATT:ELEM 1,1",
            "BIAS:LIM 0.5",
            "G21 G91 G1 X1.5 Y-2 F600",
            "G4 P0.01",
            "G92 X0",
            "$$",
            "?!~",
            "SETA=1",
            "SETP=18",
            "!0xFF00",
            "?Pattern",
        ];
        (SimulatedDevice Twin, string Question)[] twins =
        [
            .. ReceiverTwins.Names.Select(name => (ReceiverTwins.Create(name, new SteadyPort()), "*IDN?")),
            (new SimulatedController(new ControllerBoard(2, 4, 2)), "*IDN?"),
            (new SimulatedScpiSwitch(3), "*IDN?"),
            (new SimulatedMiniCircuitsSwitch(7), "MN?"),
            (new SimulatedOpenSourceRis(), "?Vext"),
            (new SimulatedTurntable(), "?"),
        ];
        var random = new Random(1);

        foreach (var (twin, question) in twins)
        {
            // A client that has gone cannot be kept waiting for a trigger.
            var conversation = new Conversation(twin, new CancellationToken(canceled: true));
            for (var i = 0; i < 1500; i++)
            {
                var text = Mutate(messages[random.Next(messages.Length)], random);
                var failure = Record.Exception(() => conversation.Send(text + "\n"));
                Assert.True(failure is null or OperationCanceledException, text);
            }

            Assert.NotEmpty(new Conversation(twin).Send(question + "\n"));
        }
    }

    private static string Mutate(string text, Random random)
    {
        while (random.Next(2) == 0 && text.Length > 1)
        {
            var at = random.Next(text.Length);
            text = text.Remove(at, random.Next(2));
            var inserted = random.Next(3) == 0 ? "" : random.GetString(" ,;:#?*'\"(0123e-.\n\u0018\u00FF", 1);
            text = text.Insert(at, inserted);
        }

        return text;
    }
}
