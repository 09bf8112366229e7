using System.Text;
using Hil.Drivers.Connections;
using Hil.Drivers.Controllers;
using Hil.Drivers.Scpi;
using Hil.Drivers.Transports;

namespace Hil.Drivers.Tests.Scpi;

public sealed class ScpiTextTests
{
    [Theory]
    [InlineData("+1.23000000000E+008", 1.23e8)]
    [InlineData(" -.5 ", -0.5)]
    [InlineData("#H1f", 31)]
    [InlineData("#Q17", 15)]
    [InlineData("#B101", 5)]
    [InlineData("9.91E37", double.NaN)]
    [InlineData("9.90999953E37", double.NaN)]
    [InlineData("-9.9E37", double.NegativeInfinity)]
    public void Numbers_are_read_in_all_their_forms(string text, double value) =>
        Assert.Equal(value, ScpiText.Number(text));

    [Theory]
    [InlineData("*IDN?", 1)]
    [InlineData("DISP:TEXT 'ready?;A?'", 0)]
    [InlineData("INIT;*OPC?;:CALC:DATA? SDATA", 2)]
    public void Queries_are_found_outside_strings_only(string message, int count) =>
        Assert.Equal(count, ScpiText.Queries(message).Count);

    [Fact]
    public async Task A_reply_is_the_same_however_it_is_cut_up()
    {
        var random = new Random(1);
        for (var i = 0; i < 2000; i++)
        {
            var payload = random.GetItems("\n\r;,#\"'09 x"u8, random.Next(30));
            byte[] reply =
            [
                .. "1,'a;#11';#2"u8,
                (byte)('0' + (payload.Length / 10)),
                (byte)('0' + (payload.Length % 10)),
                .. payload,
                .. random.Next(2) == 0 ? "\r\n"u8 : [],
                .. "5\n"u8,
            ];
            await using var wire = WireOf(reply, random, cutAt: 14 + payload.Length);

            Assert.Equal(payload, (await wire.FetchAsync("A?;B?", 100, default)).Block.ToArray());
            Assert.Equal("5", await wire.QueryAsync("C?", default));
        }
    }

    [Fact]
    public async Task Random_bytes_give_a_reply_or_a_fault_and_nothing_else()
    {
        var (random, outcomes) = (new Random(2), new int[2]);
        for (var i = 0; i < 5000; i++)
        {
            var noise = random.GetItems("####0112(;;,,\"' \n\rE.-x\0"u8, random.Next(1, 40));
            await using var wire = WireOf(noise, random);
            var failure = await Record.ExceptionAsync(async () =>
            {
                var reply = await wire.FetchAsync("A?", 64, default);
                _ = (
                    reply.ToString(),
                    Receipt.Parse(reply.Text, noise),
                    ScpiText.Identity(reply.Text),
                    reply.Numbers()
                );
            });

            Assert.True(
                failure is null or InvalidDataException or EndOfStreamException,
                $"{Encoding.Latin1.GetString(noise)}: {failure}"
            );
            outcomes[failure is null ? 0 : 1]++;
        }

        Assert.DoesNotContain(0, outcomes);
    }

    private static Wire WireOf(byte[] bytes, Random random, int cutAt = 0) =>
        new(new Dribble(bytes, random, cutAt), new DeviceOptions("dut", ""), isSerial: false);

    /// <summary>Gives its bytes a few at a time, always with a break at one place.</summary>
    private sealed class Dribble(byte[] bytes, Random random, int cutAt) : ITransport
    {
        private int _given;

        public bool MarksEnd => false;

        public Task WriteAsync(ReadOnlyMemory<byte> message, TimeSpan allowed, CancellationToken cancellationToken) =>
            Task.CompletedTask;

        public Task<(int Count, bool End)> ReadAsync(
            Memory<byte> buffer,
            TimeSpan allowed,
            CancellationToken cancellationToken
        )
        {
            var count = Math.Min(random.Next(1, 6), (_given < cutAt ? cutAt : bytes.Length) - _given);
            bytes.AsMemory(_given, count).CopyTo(buffer);
            _given += count;
            return count > 0 ? Task.FromResult((count, false)) : throw new EndOfStreamException();
        }

        public ValueTask DisposeAsync() => ValueTask.CompletedTask;
    }
}
