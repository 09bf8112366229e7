using System.Text;
using static System.FormattableString;

namespace Hil.Drivers.Transports;

/// <summary>The core channel of VXI-11.</summary>
internal sealed class Vxi11Transport : ITransport
{
    public const int MapperPort = 111;
    private const uint CoreProgram = 0x0607AF,
        MapperProgram = 100_000,
        GetPort = 3,
        TcpProtocol = 6;
    private const uint CreateLink = 10,
        DeviceWrite = 11,
        DeviceRead = 12,
        DeviceClear = 15,
        DestroyLink = 23;
    private const uint EndFlag = 8,
        EndReason = 4;
    private const int LargestPiece = RpcClient.MaxRecord / 2;

    private readonly RpcClient _core;
    private uint _link;
    private int _largestWrite;
    private bool _idle;

    private Vxi11Transport(RpcClient core) => _core = core;

    public bool MarksEnd => true;

    public static async Task<ITransport> OpenAsync(VisaResource resource, TimeSpan allowed, int mapperPort, CancellationToken cancellationToken)
    {
        var port = resource.Port != 0 ? resource.Port : await AskMapperAsync(resource.Address, mapperPort, cancellationToken);
        var transport = new Vxi11Transport(new RpcClient(await Tcp.ConnectAsync(resource.Address, port, cancellationToken), CoreProgram, 1));
        try
        {
            var link = await transport.CallAsync(CreateLink, [1, 0, 0], Encoding.ASCII.GetBytes(resource.Device), cancellationToken);
            (transport._link, transport._largestWrite) = (RpcClient.Word(link, 1), (int)Math.Clamp(RpcClient.Word(link, 3), 1, LargestPiece));
            // Drops whatever an earlier client left unread.
            await transport.CallAsync(DeviceClear, [transport._link, 0, 0, Milliseconds(allowed)], null, cancellationToken);
            return transport;
        }
        catch
        {
            await transport.DisposeAsync();
            throw;
        }
    }

    public async Task WriteAsync(ReadOnlyMemory<byte> message, TimeSpan allowed, CancellationToken cancellationToken)
    {
        while (!message.IsEmpty)
        {
            var piece = message[..Math.Min(message.Length, _largestWrite)];
            var result = await CallAsync(
                DeviceWrite,
                [_link, Milliseconds(allowed), 0, piece.Length == message.Length ? EndFlag : 0],
                piece,
                cancellationToken
            );
            message = message[(int)Math.Min(RpcClient.Word(result, 1), piece.Length)..];
        }
    }

    public async Task<(int Count, bool End)> ReadAsync(Memory<byte> buffer, TimeSpan allowed, CancellationToken cancellationToken)
    {
        var result = await CallAsync(
            DeviceRead,
            [_link, (uint)Math.Min(buffer.Length, LargestPiece), Milliseconds(allowed), 0, 0, 0],
            null,
            cancellationToken
        );
        var data = RpcClient.Opaque(result, 2);
        return data.TryCopyTo(buffer)
            ? (data.Length, (RpcClient.Word(result, 1) & EndReason) != 0)
            : throw new InvalidDataException("a VXI-11 read returned more than was asked for");
    }

    public async ValueTask DisposeAsync()
    {
        // Some instruments have only a few links, and are slow to notice that one has gone.
        if (_idle)
        {
            using var brief = new CancellationTokenSource(TimeSpan.FromMilliseconds(500));
            await ((Task)CallAsync(DestroyLink, [_link], null, brief.Token)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        await _core.DisposeAsync();
    }

    private static uint Milliseconds(TimeSpan time) => (uint)Math.Min(time.TotalMilliseconds, int.MaxValue);

    private static async Task<int> AskMapperAsync(string host, int mapperPort, CancellationToken cancellationToken)
    {
        await using var mapper = new RpcClient(await Tcp.ConnectAsync(host, mapperPort, cancellationToken), MapperProgram, 2);
        return
            RpcClient.Word(await mapper.CallAsync(GetPort, [CoreProgram, 1, TcpProtocol, 0], null, cancellationToken), 0)
                is > 0
                    and <= 65_535
                    and var port
            ? (int)port
            : throw new LinkException($"{host} offers no VXI-11 service", $"Switch VXI-11 on in the instrument, or try TCPIP::{host}::5025::SOCKET.");
    }

    private async Task<ReadOnlyMemory<byte>> CallAsync(
        uint procedure,
        uint[] arguments,
        ReadOnlyMemory<byte>? opaque,
        CancellationToken cancellationToken
    )
    {
        _idle = false;
        var result = await _core.CallAsync(procedure, arguments, opaque, cancellationToken);
        var error = RpcClient.Word(result, 0);
        _idle = error == 0;
        return error switch
        {
            0 => result,
            8 when procedure == DeviceClear => result,
            3 => throw new LinkException("the VXI-11 server has no such device", "Check the device name in the resource; it is usually inst0."),
            11 => throw new LinkException("another client has locked the instrument", "Close that client."),
            15 => throw new TimeoutException(),
            _ => throw new IOException(Invariant($"VXI-11 error {error}")),
        };
    }
}
