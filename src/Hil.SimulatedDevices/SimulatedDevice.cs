using System.Text;

namespace Hil.SimulatedDevices;

/// <summary>
/// Takes the bytes of one connection as they arrive; <paramref name="end"/> is the END mark of VXI-11 and HiSLIP.
/// </summary>
internal delegate void Intake(ReadOnlySpan<byte> bytes, bool end);

/// <summary>One connection as a twin sees it.</summary>
/// <param name="Send">Takes one whole reply.</param>
internal sealed record Client(Action<byte[]> Send, CancellationToken Gone);

/// <summary>
/// The device side of a protocol. A <see cref="Serving.DeviceServer"/> puts it at the far end of a link.
/// </summary>
public abstract class SimulatedDevice
{
    private readonly List<Client> _clients = [];

    private protected SimulatedDevice() { }

    /// <summary>The last field but one of its identity.</summary>
    public string SerialNumber { get; set; } = "SIM0001";

    /// <summary>Whether sweeps, settling and motion take their real time. Default: they are instant.</summary>
    public bool ModelsTime { get; set; }

    /// <summary>The clock of the time that it models. Default: the system's.</summary>
    public TimeProvider Clock { get; init; } = TimeProvider.System;

    /// <summary>The real device hangs on a serial line, so its link outlives a reset.</summary>
    public virtual bool IsSerial => false;

    /// <summary>A new connection closes the old one.</summary>
    internal virtual bool TakesOneClient => false;

    /// <summary>Guards the twin's state. Callbacks run while it is held.</summary>
    internal object Gate { get; } = new();

    internal uint Boots { get; private set; } = 1;

    /// <summary>Switches the device off and on.</summary>
    public void Reset()
    {
        lock (Gate)
        {
            Boots++;
            PowerOn();
            Monitor.PulseAll(Gate);
        }
    }

    internal Intake Connect(Client client)
    {
        lock (Gate)
        {
            _clients.RemoveAll(old => old.Gone.IsCancellationRequested);
            _clients.Add(client);
        }

        return Open(client);
    }

    private protected abstract Intake Open(Client client);

    private protected abstract void PowerOn();

    /// <summary>Prints on the serial line, for whoever is listening.</summary>
    private protected void Print(string text)
    {
        foreach (var client in _clients.Where(client => !client.Gone.IsCancellationRequested).ToArray())
        {
            client.Send(Encoding.Latin1.GetBytes(text));
        }
    }
}
