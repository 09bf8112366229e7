using System.Globalization;
using Hil.SimulatedDevices.Scpi;

namespace Hil.SimulatedDevices.Switches;

/// <summary>A solid-state SCPI multiplexer of any size. Port 0 is channel 1.</summary>
public sealed class SimulatedScpiSwitch : ScpiDevice, ISimulatedSwitch
{
    /// <summary>A switch of so many ports, with all of them open.</summary>
    public SimulatedScpiSwitch(int ports)
    {
        PortCount = ports;
        Handle("ROUTe:CLOSe", call => Port = ReadPort(call));
        Handle("ROUTe:CLOSe?", call => call.Reply(FormatFlag(Port == ReadPort(call))));
        Command("ROUTe:OPEN:ALL", Preset);
    }

    /// <inheritdoc/>
    public int PortCount { get; }

    /// <inheritdoc/>
    public int? Port { get; private set; }

    /// <summary>The channel of each port, for the driver's options.</summary>
    public IReadOnlyList<int> Channels => [.. Enumerable.Range(1, PortCount)];

    private protected override string Identity => $"HilTestbed,Simulated multiplexer,{SerialNumber},1.0";

    private protected override void Preset() => Port = null;

    /// <summary>The port of a channel list with one entry, such as <c>(@2)</c>.</summary>
    private int ReadPort(ScpiCall call)
    {
        if (
            call.Expect(1).Text(0) is not ['(', '@', .. var digits, ')']
            || !int.TryParse(digits, CultureInfo.InvariantCulture, out var channel)
        )
        {
            throw new ScpiException(ScpiError.DataType);
        }

        ScpiException.ThrowIf(channel < 1 || channel > PortCount, ScpiError.OutOfRange);
        return channel - 1;
    }
}
