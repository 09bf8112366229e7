using Hil.SimulatedDevices.Scpi;

namespace Hil.SimulatedDevices.Fleets;

/// <summary>The switch and the clock of the simulated UAVs. What they send is the physics' business.</summary>
public sealed class SimulatedFleet : ScpiDevice
{
    private readonly Setting<double> _time;
    private readonly Setting<bool> _output;

    /// <param name="streams">The antennas of all UAVs together.</param>
    public SimulatedFleet(int uavs, int streams)
    {
        _time = Number("FLEet:TIME", 0, 0, 1e9);
        _output = Switch("OUTPut[:STATe]", false);
        Query("FLEet:COUNt?", () => $"{Integer(uavs)},{Integer(streams)}");
    }

    /// <summary>The time along the flight plan.</summary>
    public TimeSpan Time => TimeSpan.FromTicks((long)Math.Round(_time * TimeSpan.TicksPerSecond));

    public bool Output => _output;

    private protected override string Identity => $"HilTestbed,Simulated fleet,{SerialNumber},1.0";
}
