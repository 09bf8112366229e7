using System.Diagnostics;
using System.Text;
using static System.FormattableString;

namespace Hil.Drivers.Transports;

/// <summary>
/// A client of the core channel of VXI-11, the LAN protocol that carries an instrument's messages as remote procedure
/// calls.
/// </summary>
internal sealed class Vxi11Transport : ITransport
{
    public const int MapperPort = 111;

    // The port mapper (RFC 1833) tells on which port the core channel listens.
    private const uint MapperProgram = 100_000;
    private const uint MapperVersion = 2;
    private const uint GetPort = 3;
    private const uint TcpProtocol = 6;

    // The core channel and its procedures.
    private const uint CoreProgram = 0x0607AF;
    private const uint CoreVersion = 1;
    private const uint CreateLink = 10;
    private const uint DeviceWrite = 11;
    private const uint DeviceRead = 12;
    private const uint DeviceClear = 15;
    private const uint DestroyLink = 23;

    // The bits that mark the end of a message, in a write's flags and in a read's reason.
    private const uint EndFlag = 8;
    private const uint EndReason = 4;

    // Error codes, which are the first word of every result.
    private const uint NoSuchDevice = 3;
    private const uint NotSupported = 8;
    private const uint Locked = 11;
    private const uint TimedOut = 15;

    private const int LargestPiece = 1 << 20;

    // The rest of the time allowed for opening is kept for saying why it failed.
    private const double ShareSpentOnLock = 0.75;
    private static readonly TimeSpan LockPollInterval = TimeSpan.FromMilliseconds(50);
    private static readonly TimeSpan LongestClosing = TimeSpan.FromMilliseconds(500);

    private readonly RpcClient _core;
    private readonly Vxi11History _history;
    private uint? _link;
    private int _largestWrite;
    private bool _awaitsReply;

    // Some servers return more than a read asks for.
    private ReadOnlyMemory<byte> _unread;
    private bool _unreadEndsReply;

    private Vxi11Transport(RpcClient core, Vxi11History history)
    {
        _core = core;
        _history = history;
    }

    public bool MarksEnd => true;

    private uint Link => _link!.Value;

    public static async Task<ITransport> OpenAsync(
        VisaResource resource,
        TimeSpan allowed,
        int mapperPort,
        Vxi11History history,
        CancellationToken cancellationToken
    )
    {
        var port =
            resource.Port != 0
                ? resource.Port
                : await AskMapperAsync(resource.Address, mapperPort, cancellationToken).ConfigureAwait(false);
        var stream = await TcpConnector.ConnectAsync(resource.Address, port, cancellationToken).ConfigureAwait(false);
        var transport = new Vxi11Transport(new RpcClient(stream, CoreProgram, CoreVersion), history);
        try
        {
            // It takes a client ID, whether to lock, and a lock timeout. After the error it gives the link, the abort
            // port and the largest write.
            var link = await transport
                .CallAsync(CreateLink, [1, 0, 0], Encoding.ASCII.GetBytes(resource.Device), cancellationToken)
                .ConfigureAwait(false);
            transport._link = RpcClient.Word(link, 1);
            transport._largestWrite = (int)Math.Clamp(RpcClient.Word(link, 3), 1, LargestPiece);
            await transport.ClearAsync(allowed, cancellationToken).ConfigureAwait(false);
            return transport;
        }
        catch
        {
            await transport.DisposeAsync().ConfigureAwait(false);
            throw;
        }
    }

    public async Task WriteAsync(ReadOnlyMemory<byte> message, TimeSpan allowed, CancellationToken cancellationToken)
    {
        while (!message.IsEmpty)
        {
            var piece = message[..Math.Min(message.Length, _largestWrite)];
            var flags = piece.Length == message.Length ? EndFlag : 0;
            // The link, the I/O timeout, the lock timeout and the flags.
            uint[] arguments = [Link, Milliseconds(allowed), 0, flags];
            var result = await CallAsync(DeviceWrite, arguments, piece, cancellationToken).ConfigureAwait(false);
            var taken = (int)Math.Min(RpcClient.Word(result, 1), piece.Length);
            message = message[taken..];
        }
    }

    public async Task<(int Count, bool End)> ReadAsync(
        Memory<byte> buffer,
        TimeSpan allowed,
        CancellationToken cancellationToken
    )
    {
        if (_unread.IsEmpty)
        {
            var wanted = (uint)Math.Min(buffer.Length, LargestPiece);
            // The link, the size, the I/O timeout, the lock timeout, the flags and the terminating character.
            uint[] arguments = [Link, wanted, Milliseconds(allowed), 0, 0, 0];
            var result = await CallAsync(DeviceRead, arguments, null, cancellationToken).ConfigureAwait(false);
            _unread = RpcClient.Opaque(result, 2);
            _unreadEndsReply = (RpcClient.Word(result, 1) & EndReason) != 0;
        }

        var count = Math.Min(_unread.Length, buffer.Length);
        _unread[..count].CopyTo(buffer);
        _unread = _unread[count..];
        return (count, _unreadEndsReply && _unread.IsEmpty);
    }

    public async ValueTask DisposeAsync()
    {
        // Instruments have few links, and some keep one after its connection has closed. Behind an abandoned call the
        // request waits its turn, so it is sent even if its reply cannot be waited for.
        if (_link is { } link)
        {
            using var deadline = new CancellationTokenSource(LongestClosing);
            Task destroying = _core.CallAsync(DestroyLink, [link], null, deadline.Token);
            await destroying.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            _history.HasAbandonedCall |= _awaitsReply && !destroying.IsCompletedSuccessfully;
        }

        await _core.DisposeAsync().ConfigureAwait(false);
    }

    private static uint Milliseconds(TimeSpan time) => (uint)Math.Min(time.TotalMilliseconds, int.MaxValue);

    private static async Task<int> AskMapperAsync(string host, int mapperPort, CancellationToken cancellationToken)
    {
        var stream = await TcpConnector.ConnectAsync(host, mapperPort, cancellationToken).ConfigureAwait(false);
        var mapper = new RpcClient(stream, MapperProgram, MapperVersion);
        await using var mapperScope = mapper.ConfigureAwait(false);
        var result = await mapper
            .CallAsync(GetPort, [CoreProgram, CoreVersion, TcpProtocol, 0], null, cancellationToken)
            .ConfigureAwait(false);
        var port = RpcClient.Word(result, 0);
        if (port is > 0 and <= ushort.MaxValue)
        {
            return (int)port;
        }

        throw new LinkException(
            $"{host} offers no VXI-11 service",
            $"Switch VXI-11 on in the instrument, or try TCPIP::{host}::5025::SOCKET."
        );
    }

    private static Exception Failure(uint error) =>
        error switch
        {
            NoSuchDevice => new LinkException(
                "the VXI-11 server has no such device",
                "Check the device name in the resource; it is usually inst0."
            ),
            Locked => new LinkException(
                "another client has locked the instrument",
                "Close that client, or wait until its request has ended."
            ),
            TimedOut => new TimeoutException(),
            _ => new IOException(Invariant($"VXI-11 error {error}")),
        };

    /// <summary>Drops whatever an earlier client left unread.</summary>
    private async Task ClearAsync(TimeSpan allowed, CancellationToken cancellationToken)
    {
        async Task<uint> TryClearAsync()
        {
            // The link, the flags, the lock timeout and the I/O timeout.
            uint[] arguments = [Link, 0, 0, Milliseconds(allowed)];
            var result = await ExchangeAsync(DeviceClear, arguments, null, cancellationToken).ConfigureAwait(false);
            return RpcClient.Word(result, 0);
        }

        // Some servers lock the device for the length of each call, so the lock may be that of our own last link.
        var start = Stopwatch.GetTimestamp();
        var error = await TryClearAsync().ConfigureAwait(false);
        while (error == Locked && _history.HasAbandonedCall)
        {
            if (Stopwatch.GetElapsedTime(start) > ShareSpentOnLock * allowed)
            {
                throw new LinkException(
                    "it is still locked after an earlier request that timed out or was cancelled",
                    "Wait until it has finished that request, or raise the timeout."
                );
            }

            await Task.Delay(LockPollInterval, cancellationToken).ConfigureAwait(false);
            error = await TryClearAsync().ConfigureAwait(false);
        }

        if (error is not (0 or NotSupported))
        {
            throw Failure(error);
        }

        _history.HasAbandonedCall = false;
    }

    private async Task<ReadOnlyMemory<byte>> CallAsync(
        uint procedure,
        uint[] arguments,
        ReadOnlyMemory<byte>? opaque,
        CancellationToken cancellationToken
    )
    {
        var result = await ExchangeAsync(procedure, arguments, opaque, cancellationToken).ConfigureAwait(false);
        var error = RpcClient.Word(result, 0);
        if (error != 0)
        {
            throw Failure(error);
        }

        return result;
    }

    private async Task<ReadOnlyMemory<byte>> ExchangeAsync(
        uint procedure,
        uint[] arguments,
        ReadOnlyMemory<byte>? opaque,
        CancellationToken cancellationToken
    )
    {
        _awaitsReply = true;
        var result = await _core.CallAsync(procedure, arguments, opaque, cancellationToken).ConfigureAwait(false);
        _awaitsReply = false;
        return result;
    }
}
