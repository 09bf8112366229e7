using Hil.SimulatedDevices.Scpi;

namespace Hil.SimulatedDevices.Fleets;

/// <summary>The switch and the clock of the simulated UAVs. Their signals are made in the physics.</summary>
public sealed class SimulatedFleet : ScpiDevice
{
    private readonly Setting<double> _seconds;
    private readonly Setting<bool> _output;
    private long _timesSet;

    /// <summary>A fleet of so many UAVs and streams, with its output off.</summary>
    /// <param name="streams">The antennas of all UAVs together.</param>
    public SimulatedFleet(int uavs, int streams)
    {
        _seconds = Setting("FLEet:TIME", 0.0, ReadTime, FormatReal);
        _output = FlagSetting("OUTPut[:STATe]", false);
        Query("FLEet:COUNt?", () => $"{FormatInteger(uavs)},{FormatInteger(streams)}");
    }

    /// <summary>The time along the flight plan, as last set.</summary>
    public TimeSpan Time => TimeSpan.FromTicks((long)Math.Round(_seconds * TimeSpan.TicksPerSecond));

    /// <summary>Whether its transmitters are on.</summary>
    public bool Output => _output;

    /// <summary>How often the time has been set. From each setting on, the UAVs fly as the receivers measure.</summary>
    internal long TimesSet => Interlocked.Read(ref _timesSet);

    private protected override string Identity => $"HilTestbed,Simulated fleet,{SerialNumber},1.0";

    private double ReadTime(ScpiCall call)
    {
        var seconds = call.Expect(1).Number(0, 0, 1e9);
        Interlocked.Increment(ref _timesSet);
        return seconds;
    }
}
