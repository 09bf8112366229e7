using System.Text;
using System.Text.Json;
using Hil.Core.Surfaces;
using Hil.Drivers.Connections;
using Hil.Drivers.Controllers;
using Hil.Drivers.Tests.Rigs;
using Hil.SimulatedDevices.Controllers;

namespace Hil.Drivers.Tests.Firmware;

/// <summary>vectors.json was computed with Python's integers and zlib.</summary>
public sealed class VectorTests : RigTest
{
    private static readonly JsonElement Vectors = JsonElement.Parse(
        File.ReadAllText(Repository.PathOf("firmware-protocol/vectors.json"))
    );

    [Fact]
    public void The_driver_builds_the_published_blocks() =>
        Assert.All(Vectors.GetProperty("blocks").EnumerateArray(), vector =>
        {
            var pattern = new Pattern(vector.GetProperty("levels").Deserialize<ushort[]>());
            var packed = new PatternPacking(pattern.Count, vector.GetProperty("level_count").GetInt32()).Pack([
                pattern,
            ]);
            Assert.Equal(
                vector.GetProperty("block").GetString(),
                Convert.ToHexStringLower(PatternPacking.Block(packed))
            );
        });

    [SkippableTheory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task The_twin_and_the_firmware_give_the_published_replies(bool firmware)
    {
        var board = new ControllerBoard(2, 3, 5) { ListCapacity = 4 };
        var resource = firmware
            ? Rig.Join(FirmwareProcess.StartNative(await FirmwareBuild.NativeAsync(), board)).Resource
            : Rig.ServeController(board).Resource;
        await using var connection = await Connection.OpenAsync(
            Rig.Options(resource),
            new Handshake((_, _) => Task.FromResult(new DeviceIdentity("", "", "", ""))),
            default
        );

        foreach (var exchange in Vectors.GetProperty("session").GetProperty("exchanges").EnumerateArray())
        {
            var expected = exchange.GetProperty("reply").GetString() ?? "";
            Assert.Equal(
                expected,
                await connection.RunAsync(
                    new Operation(exchange.GetProperty("note").GetString(), Idempotent: false),
                    async (wire, token) =>
                    {
                        await wire.WriteAsync(
                            Encoding.Latin1.GetBytes(exchange.GetProperty("send").GetString()),
                            token
                        );
                        while (wire.Buffered.Length < expected.Length)
                        {
                            await wire.FillAsync(1000, token);
                        }

                        var reply = Encoding.Latin1.GetString(wire.Buffered);
                        wire.Consume(reply.Length);
                        return reply;
                    },
                    default
                )
            );
        }
    }
}
