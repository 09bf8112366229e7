using System.Text;

namespace Hil.SimulatedDevices;

/// <summary>
/// The device side of a protocol. A <see cref="Serving.DeviceServer"/> puts it at the far end of a link.
/// </summary>
public abstract class SimulatedDevice
{
    private readonly List<Client> _clients = [];

    private protected SimulatedDevice() { }

    /// <summary>The serial number that it reports.</summary>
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

    /// <summary>How often it has been switched on.</summary>
    internal uint BootCount { get; private set; } = 1;

    /// <summary>Switches the device off and on.</summary>
    public void Reset()
    {
        lock (Gate)
        {
            BootCount++;
            PowerOn();
            Monitor.PulseAll(Gate);
        }
    }

    /// <summary>Adds a connection, and returns where to put the bytes that arrive on it.</summary>
    internal Intake Connect(Client client)
    {
        lock (Gate)
        {
            _clients.RemoveAll(old => old.Disconnected.IsCancellationRequested);
            _clients.Add(client);
        }

        return Open(client);
    }

    /// <summary>Starts the protocol on a new connection.</summary>
    private protected abstract Intake Open(Client client);

    /// <summary>Goes to the state that follows a power cycle. Runs under <see cref="Gate"/>.</summary>
    private protected abstract void PowerOn();

    /// <summary>Prints on the serial line, for whoever is listening.</summary>
    private protected void Print(string text)
    {
        foreach (var client in _clients.Where(client => !client.Disconnected.IsCancellationRequested).ToArray())
        {
            client.Send(Encoding.Latin1.GetBytes(text));
        }
    }
}
