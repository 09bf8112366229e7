using System.Buffers.Binary;
using System.Net;
using System.Net.Sockets;
using System.Text;
using Hil.SimulatedDevices.Scpi;

namespace Hil.SimulatedDevices.Serving;

/// <summary>One client of the VXI-11 core channel or of the port mapper, with one link at a time.</summary>
internal sealed class Vxi11Connection(DeviceServer server, NetworkStream stream, CancellationToken disconnected) : IDisposable
{
    private const int Core = 0x0607AF,
        Mapper = 100_000,
        LinkId = 201,
        MaxRecord = 1 << 21;
    private const int NotAccessible = 3,
        BadLink = 4,
        BadParameter = 5,
        NotSupported = 8,
        OutOfResources = 9,
        Locked = 11,
        TimedOut = 15;

    private readonly List<byte> _output = [];
    private MessageLink? _link;
    private bool _outputIsWhole;
    private int _alreadyRead;
    private byte[] _call = [];
    private int _position;

    public static void Serve(DeviceServer server, NetworkStream stream, CancellationToken disconnected)
    {
        using var connection = new Vxi11Connection(server, stream, disconnected);
        while (true)
        {
            connection.Answer();
        }
    }

    public void Dispose() => _link?.Dispose();

    private void Answer()
    {
        ReadRecord();
        var xid = Next();
        _ = Next();
        _ = Next();
        var program = Next();
        _ = Next();
        var procedure = Next();
        _ = (Next(), NextBytes(), Next(), NextBytes());
        var (status, words, data) = Dispatch(program, procedure);
        int[] header = [0, xid, 1, 0, 0, 0, status, .. words];
        var record = new byte[(4 * header.Length) + ((data.Length + 3) / 4 * 4)];
        header[0] = int.MinValue | (record.Length - 4);
        for (var i = 0; i < header.Length; i++)
        {
            BinaryPrimitives.WriteInt32BigEndian(record.AsSpan(4 * i), header[i]);
        }

        data.CopyTo(record, 4 * header.Length);
        stream.Write(record);
    }

    private (int Status, int[] Words, byte[] Data) Dispatch(int program, int procedure)
    {
        var data = Array.Empty<byte>();
        int[]? words = (program, procedure) switch
        {
            (Core or Mapper, 0) => [],
            (Mapper, 3) => [Next() == Core ? ((IPEndPoint)stream.Socket.LocalEndPoint!).Port : 0],
            (Core, 10) => CreateLink(),
            (Core, >= 11 and <= 23) when Next() != LinkId || _link is null => [BadLink, 0, 0],
            (Core, >= 11 and <= 18) when server.Vxi11.IsLocked => [Locked, 0, 0],
            (Core, 11) => Write(),
            (Core, 12) => Read(out data),
            (Core, 13) => [0, ((server.Device as ScpiDevice)?.Status.StatusByte ?? 0) | (_outputIsWhole ? 16 : 0)],
            (Core, 14) => Act(() => _link!.Write("*TRG"u8.ToArray(), end: true)),
            (Core, 15) => Act(Clear),
            (Core, >= 16 and <= 19) => [0],
            (Core, 23) => Act(DestroyLink),
            (Core, 20 or 22 or 25 or 26) => [NotSupported],
            _ => null,
        };
        return (
            words is not null ? 0
            : program is Core or Mapper ? 3
            : 1,
            words ?? [],
            data
        );
    }

    private static int[] Act(Action action)
    {
        action();
        return [0];
    }

    private int[] CreateLink()
    {
        _ = (Next(), Next(), Next());
        var error =
            !Encoding.ASCII.GetString(NextBytes()).Equals("inst0", StringComparison.OrdinalIgnoreCase) ? NotAccessible
            : _link is null ? 0
            : OutOfResources;
        if (error == 0)
        {
            Clear();
            server.Vxi11.CountLinks(+1);
        }

        return [error, LinkId, 0, server.Options.LargestPiece];
    }

    private void DestroyLink()
    {
        Interlocked.Exchange(ref _link, null)!.Dispose();
        server.Vxi11.CountLinks(-1);
    }

    private void Clear()
    {
        _link?.Abandon();
        DropOutput();
        _link = new MessageLink(
            server,
            (bytes, end, _) =>
            {
                lock (_output)
                {
                    _output.AddRange(bytes);
                    _outputIsWhole = end;
                    Monitor.PulseAll(_output);
                }
            },
            disconnected
        );
    }

    private bool DropOutput()
    {
        lock (_output)
        {
            var unread = _output.Count > _alreadyRead;
            _output.Clear();
            _outputIsWhole = false;
            _alreadyRead = 0;
            return unread;
        }
    }

    private int[] Write()
    {
        _ = Next();
        _ = Next();
        var flags = Next();
        var data = NextBytes();
        if (data.Length > server.Options.LargestPiece)
        {
            return [BadParameter, 0];
        }

        // Behind a gateway a serial line goes on as a stream.
        if (server.Device is ScpiDevice { IsSerial: false } instrument && DropOutput())
        {
            instrument.Report(ScpiError.QueryInterrupted);
        }

        _link!.Write(data, end: (flags & 8) != 0);
        return [0, data.Length];
    }

    private int[] Read(out byte[] data)
    {
        var wanted = (uint)Next();
        var milliseconds = (uint)Next();
        _ = Next();
        var flags = Next();
        var terminator = Next();
        var start = Environment.TickCount64;
        server.Vxi11.BeginRead();
        lock (_output)
        {
            while (!_outputIsWhole)
            {
                // A readable socket in mid-call means that the client has given up.
                if (
                    Environment.TickCount64 - start >= milliseconds
                    || disconnected.IsCancellationRequested
                    || stream.Socket.Poll(0, SelectMode.SelectRead)
                )
                {
                    data = [];
                    return [TimedOut, 0, 0];
                }

                Monitor.Wait(_output, 50);
            }

            var most = server.Vxi11.IgnoresRequestSize ? int.MaxValue : Math.Min(wanted, server.Options.LargestPiece);
            var count = (int)Math.Min(most, _output.Count - _alreadyRead);
            var stop = (flags & 128) == 0 ? -1 : _output.IndexOf((byte)terminator, _alreadyRead, count);
            data = new byte[stop < 0 ? count : stop + 1 - _alreadyRead];
            _output.CopyTo(_alreadyRead, data, 0, data.Length);
            var end = (_alreadyRead += data.Length) == _output.Count;
            if (end)
            {
                DropOutput();
            }

            return [0, (data.Length == wanted ? 1 : 0) | (stop < 0 ? 0 : 2) | (end ? 4 : 0), data.Length];
        }
    }

    private void ReadRecord()
    {
        _call = [];
        _position = 0;
        var mark = new byte[4];
        do
        {
            stream.ReadExactly(mark);
            var length = BinaryPrimitives.ReadInt32BigEndian(mark) & int.MaxValue;
            if (length > MaxRecord - _call.Length)
            {
                throw new InvalidDataException("The record is too long.");
            }

            var fragment = new byte[length];
            stream.ReadExactly(fragment);
            _call = [.. _call, .. fragment];
        } while (mark[0] < 0x80);
    }

    private int Next() => BinaryPrimitives.ReadInt32BigEndian(Take(4));

    private byte[] NextBytes() => Take(Next());

    private byte[] Take(int count)
    {
        if (count < 0 || count > _call.Length - _position)
        {
            throw new InvalidDataException("The call is cut short.");
        }

        var bytes = _call[_position..(_position + count)];
        _position += (count + 3) / 4 * 4;
        return bytes;
    }
}
