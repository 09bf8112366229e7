using Hil.Core.Input;
using Hil.Drivers.Scpi;
using Hil.Drivers.Tests.Rigs;

namespace Hil.Drivers.Tests.Scpi;

/// <summary>Each reply of a free-form session belongs to its own message.</summary>
public sealed class ScpiSessionTests : RigTest
{
    private const string Identity = "Acme,Meter,1,2";

    [Theory]
    [InlineData("TEXT #11\";*OPC?", "1")]
    [InlineData("TEXT 1,#12';;*OPC?", "1")]
    [InlineData("TEXT #13\u00E9\";*OPC?", "1")]
    [InlineData("TEXT '#19';*OPC?", "1")]
    [InlineData("MASK #HFF;*OPC?", "1")]
    [InlineData("TEXT #14;AB?", null)]
    [InlineData("TEXT #0;AB?", null)]
    public async Task The_bytes_of_a_block_neither_hide_a_query_nor_make_one(string message, string reply)
    {
        using var server = ScriptedServer.Answering(Answer);
        await using var session = await ScpiSession.OpenAsync(Rig.Options(server.Resource), default);

        Assert.Equal(reply, await session.SendAsync(message, default));
        Assert.Equal("1999.0", await session.SendAsync("SYST:VERS?", default));
    }

    [Fact]
    public void A_block_that_would_take_in_the_next_message_is_refused() =>
        Assert.Contains(
            "declares 5 bytes and has 2",
            Assert.Throws<InputException>(() => ScpiSession.Check("TEXT #15ab")).Message,
            StringComparison.Ordinal
        );

    [Theory]
    [Trait("Category", "Slow")]
    [InlineData("*IDN?;BOGUS?", Identity, "")]
    [InlineData("*IDN?;BOGUS?", Identity, Identity + "\n")]
    [InlineData("*IDN?;*OPC?", Identity + ";1", Identity + "\n")]
    public async Task After_a_timeout_a_reply_that_holds_the_identity_is_kept(string message, string reply, string late)
    {
        using var server = ScriptedServer.Answering(Answer, greeting: late);
        await using var session = await ScpiSession.OpenAsync(
            Rig.Options(server.Resource) with
            {
                Timeout = Short,
            },
            default
        );
        // The first connection has its own copy of the late reply, which this takes.
        await (late == "" ? Task.CompletedTask : session.SendAsync("BOGUS?", default));
        await Assert.ThrowsAsync<DeviceException>(() => session.SendAsync("BOGUS?", default));

        Assert.Equal(reply, await session.SendAsync(message, default));
        Assert.Equal("1999.0", await session.SendAsync("SYST:VERS?", default));
    }

    private static string[] Answer(string line) =>
        line switch
        {
            "SYST:VERS?" => ["1999.0\n"],
            "*STB?" => ["0\n"],
            "*IDN?;BOGUS?" => [Identity + "\n"],
            "*IDN?;*OPC?" => [Identity + ";1\n"],
            _ when line.EndsWith(";*OPC?", StringComparison.Ordinal) => ["1\n"],
            _ => [],
        };
}
