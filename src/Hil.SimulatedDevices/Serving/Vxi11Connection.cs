using System.Net;
using System.Net.Sockets;
using System.Text;
using Hil.SimulatedDevices.Scpi;

namespace Hil.SimulatedDevices.Serving;

/// <summary>One client of the VXI-11 core channel or of the port mapper, with one link at a time.</summary>
internal sealed class Vxi11Connection(DeviceServer server, NetworkStream stream, CancellationToken disconnected)
    : IDisposable
{
    private const int CoreProgram = 0x0607AF;
    private const int PortMapperProgram = 100_000;
    private const int NullProcedure = 0;
    private const int GetPortProcedure = 3;
    private const int LinkId = 201;
    private const int NoAbortPort = 0;

    // The first result of each core procedure is one of these.
    private const int NoError = 0;
    private const int NotAccessible = 3;
    private const int BadLink = 4;
    private const int BadParameter = 5;
    private const int NotSupported = 8;
    private const int OutOfResources = 9;
    private const int Locked = 11;
    private const int TimedOut = 15;

    // The flags of a write and of a read.
    private const int EndFlag = 8;
    private const int TerminatorFlag = 128;

    // The reasons for which a read ends.
    private const int CountReached = 1;
    private const int TerminatorReached = 2;
    private const int EndReached = 4;

    private readonly Vxi11Output _output = new();
    private QueuedLink? _link;

    /// <summary>Answers calls until the connection ends with an exception.</summary>
    public static void Serve(DeviceServer server, NetworkStream stream, CancellationToken disconnected)
    {
        using var connection = new Vxi11Connection(server, stream, disconnected);
        while (true)
        {
            connection.Answer(new RpcCall(stream));
        }
    }

    public void Dispose() => _link?.Dispose();

    private void Answer(RpcCall call)
    {
        byte[] data = [];
        var results = (call.Program, call.Procedure) switch
        {
            (CoreProgram or PortMapperProgram, NullProcedure) => [],
            (PortMapperProgram, GetPortProcedure) => [PortOf(program: call.ReadInt())],
            (CoreProgram, _) => CallCore(call, out data),
            _ => null,
        };
        var isKnownProgram = call.Program is CoreProgram or PortMapperProgram;
        var refusal = isKnownProgram ? RpcCall.ProcedureUnavailable : RpcCall.ProgramUnavailable;
        call.Reply(results is null ? refusal : RpcCall.Success, results ?? [], data);
    }

    private int PortOf(int program) => program == CoreProgram ? ((IPEndPoint)stream.Socket.LocalEndPoint!).Port : 0;

    /// <summary>The results of a core procedure; null if there is no such procedure.</summary>
    private int[]? CallCore(RpcCall call, out byte[] data)
    {
        data = [];
        var procedure = (Vxi11Procedure)call.Procedure;
        var namesLink = procedure is >= Vxi11Procedure.Write and <= Vxi11Procedure.DestroyLink;
        if (namesLink && (call.ReadInt() != LinkId || _link is null))
        {
            return [BadLink, 0, 0];
        }

        var obeysLock = procedure is >= Vxi11Procedure.Write and <= Vxi11Procedure.Lock;
        if (obeysLock && server.Vxi11.IsLocked)
        {
            return [Locked, 0, 0];
        }

        switch (procedure)
        {
            case Vxi11Procedure.CreateLink:
                return [CreateLink(call), LinkId, NoAbortPort, server.Options.LargestPiece];
            case Vxi11Procedure.Write:
                return Write(call);
            case Vxi11Procedure.Read:
                return Read(call, out data);
            case Vxi11Procedure.ReadStatusByte:
                return [NoError, server.StatusByte(hasUnreadReply: _output.IsComplete)];
            case Vxi11Procedure.Trigger:
                _link!.Write("*TRG"u8.ToArray(), end: true);
                return [NoError];
            case Vxi11Procedure.Clear:
                RestartLink();
                return [NoError];
            case Vxi11Procedure.DestroyLink:
                DestroyLink();
                return [NoError];
            case Vxi11Procedure.Remote or Vxi11Procedure.Local or Vxi11Procedure.Lock or Vxi11Procedure.Unlock:
                return [NoError];
            default:
                return Enum.IsDefined(procedure) ? [NotSupported] : null;
        }
    }

    private int CreateLink(RpcCall call)
    {
        call.SkipInts(3); // Client id, whether to lock, and lock timeout.
        var device = Encoding.ASCII.GetString(call.ReadOpaque());
        if (!device.Equals("inst0", StringComparison.OrdinalIgnoreCase))
        {
            return NotAccessible;
        }

        if (_link is not null)
        {
            return OutOfResources;
        }

        RestartLink();
        server.Vxi11.CountLinks(+1);
        return NoError;
    }

    private void DestroyLink()
    {
        Interlocked.Exchange(ref _link, null)!.Dispose();
        server.Vxi11.CountLinks(-1);
    }

    private void RestartLink()
    {
        _link?.Abandon();
        _output.Clear();
        _link = new QueuedLink(server, (bytes, end, _) => _output.Add(bytes, end), disconnected);
    }

    private int[] Write(RpcCall call)
    {
        call.SkipInts(2); // I/O timeout and lock timeout.
        var flags = call.ReadInt();
        var data = call.ReadOpaque();
        if (data.Length > server.Options.LargestPiece)
        {
            return [BadParameter, 0];
        }

        // A write drops an instrument's unread reply. Behind a gateway a serial line goes on as a stream.
        if (server.Device is ScpiDevice { IsSerial: false } instrument && _output.Clear())
        {
            instrument.Report(ScpiError.QueryInterrupted);
        }

        _link!.Write(data, end: (flags & EndFlag) != 0);
        return [NoError, data.Length];
    }

    private int[] Read(RpcCall call, out byte[] data)
    {
        var wanted = (uint)call.ReadInt();
        var deadline = Environment.TickCount64 + (uint)call.ReadInt();
        call.SkipInts(1); // Lock timeout.
        var hasTerminator = (call.ReadInt() & TerminatorFlag) != 0;
        var terminator = (byte)call.ReadInt();

        server.Vxi11.BeginRead();
        var maxBytes = (int)Math.Min(wanted, server.Options.LargestPiece);
        var part = _output.Read(
            server.Vxi11.IgnoresRequestSize ? int.MaxValue : maxBytes,
            hasTerminator ? terminator : null,
            givesUp: () => Environment.TickCount64 >= deadline || HasClientGivenUp()
        );
        data = part?.Data ?? [];
        if (part is null)
        {
            return [TimedOut, 0, 0];
        }

        var reasons = data.Length == wanted ? CountReached : 0;
        reasons |= part.EndsInTerminator ? TerminatorReached : 0;
        reasons |= part.EndsReply ? EndReached : 0;
        return [NoError, reasons, data.Length];
    }

    // A socket that is readable in mid-call has been closed, or holds the next call.
    private bool HasClientGivenUp() =>
        disconnected.IsCancellationRequested || stream.Socket.Poll(0, SelectMode.SelectRead);
}
