using System.Net.Sockets;
using Hil.Core.Input;
using Hil.Core.Randomness;
using Hil.SimulatedDevices.Scpi;
using static System.FormattableString;

namespace Hil.SimulatedDevices.Serving;

/// <summary>
/// Serves one twin to any client on this computer. Its threads block while idle, and need nothing from the thread pool.
/// </summary>
public sealed class DeviceServer : IDisposable
{
    private readonly IEndpoint _endpoint;
    private readonly Random? _random;
    private ITimer? _replug;
    private int _faults;

    private DeviceServer(SimulatedDevice device, ServerOptions options)
    {
        Device = device;
        Options = options;
        _random = options.Faults is { } plan ? SeededRandom.Create(plan.Seed, "link faults") : null;
        if (options.Transport == ServerTransport.PseudoTerminal)
        {
            var terminal = new TerminalEndpoint(this);
            _endpoint = terminal;
            Resource = terminal.Name.Resource;
            return;
        }

        if (options.Transport == ServerTransport.Udp)
        {
            var datagrams = new DatagramEndpoint(this);
            _endpoint = datagrams;
            Resource = Invariant($"UDP::127.0.0.1::{datagrams.Port}::SOCKET");
            return;
        }

        Action<NetworkStream, CancellationToken> serve = options.Transport switch
        {
            ServerTransport.Vxi11 => (stream, disconnected) => Vxi11Connection.Serve(this, stream, disconnected),
            ServerTransport.HiSlip => new HiSlipService(this).Serve,
            _ => ServeSocket,
        };
        var oneAtATime = device.TakesOneClient && options.Transport == ServerTransport.Socket;
        var listener = new SocketEndpoint(options.Port, oneAtATime, serve);
        _endpoint = listener;
        Resource = options.Transport switch
        {
            ServerTransport.Vxi11 => Invariant($"TCPIP::127.0.0.1,{listener.Port}::inst0::INSTR"),
            ServerTransport.HiSlip => Invariant($"TCPIP::127.0.0.1::hislip0,{listener.Port}::INSTR"),
            _ => Invariant($"TCPIP::127.0.0.1::{listener.Port}::SOCKET"),
        };
    }

    /// <summary>Whether this system can serve a twin on a serial port.</summary>
    public static bool HasPseudoTerminals => OperatingSystem.IsLinux() || OperatingSystem.IsMacOS();

    /// <summary>The twin that it serves.</summary>
    public SimulatedDevice Device { get; }

    /// <summary>The VISA resource string that reaches the twin.</summary>
    public string Resource { get; }

    /// <summary>While set, the link stays up but nothing passes in either direction.</summary>
    public bool Silent { get; set; }

    /// <summary>How many of the plan's faults have struck.</summary>
    public int Faults => _faults;

    internal ServerOptions Options { get; }

    internal Vxi11State Vxi11 { get; } = new();

    /// <summary>Sees, and may replace or hold up, each transfer to the device.</summary>
    internal Func<byte[], byte[]>? OnRequest { get; set; }

    /// <summary>The same for each reply.</summary>
    internal Func<byte[], byte[]>? OnReply { get; set; }

    /// <summary>Starts serving a twin.</summary>
    public static DeviceServer Start(SimulatedDevice device, ServerOptions? options = null)
    {
        if (options?.Transport == ServerTransport.PseudoTerminal && !HasPseudoTerminals)
        {
            throw new InputException("Pseudo-terminals need Linux or macOS; use sockets here.");
        }

        return new DeviceServer(device, options ?? new ServerOptions());
    }

    /// <summary>
    /// Ends every connection, and takes no more until <see cref="Plug"/>. The device keeps its state.
    /// </summary>
    public void Unplug() => _endpoint.SetPlugged(false);

    /// <summary>Takes connections again after <see cref="Unplug"/>.</summary>
    public void Plug() => _endpoint.SetPlugged(true);

    /// <summary>Switches the device off and on, which also ends the connections of a network instrument.</summary>
    public void Reset()
    {
        Device.Reset();
        var isNetworkInstrument = !Device.IsSerial && Options.Transport != ServerTransport.PseudoTerminal;
        if (isNetworkInstrument)
        {
            Unplug();
            Plug();
        }
    }

    /// <summary>Ends every connection, and stops listening.</summary>
    public void Dispose()
    {
        _replug?.Dispose();
        _endpoint.Dispose();
    }

    /// <summary>
    /// Draws whether a fault of that rate occurs now. If so, returns its place: a random number below the range.
    /// </summary>
    internal int? DrawFault(Func<FaultPlan, double> rate, int range = 1)
    {
        if (_random is null)
        {
            return null;
        }

        lock (_random)
        {
            var occurs = _random.NextDouble() < rate(Options.Faults!);
            if (!occurs)
            {
                return null;
            }

            _faults++;
            return _random.Next(range);
        }
    }

    /// <summary>The status byte that a serial poll reads over VXI-11 or HiSLIP.</summary>
    internal int StatusByte(bool hasUnreadReply)
    {
        var deviceBits = (Device as ScpiDevice)?.Status.StatusByte ?? 0;
        return hasUnreadReply ? deviceBits | ScpiStatus.MessageAvailable : deviceBits;
    }

    internal void UnplugBriefly()
    {
        Unplug();
        _replug = Device.Clock.CreateTimer(_ => Plug(), null, Options.Faults!.Delay, Timeout.InfiniteTimeSpan);
    }

    private void ServeSocket(NetworkStream stream, CancellationToken disconnected)
    {
        var link = new SimulatedLink(this, (bytes, _) => stream.Write(bytes), disconnected);
        link.ReceiveAll(buffer => stream.Read(buffer));
    }
}
