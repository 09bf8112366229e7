using System.Numerics;
using Hil.Core.Channels;
using Hil.Core.LinearAlgebra;
using Hil.Core.Responses;
using Hil.SimulatedDevices.Fleets;

namespace Hil.SimulatedDevices.Physics;

/// <summary>
/// The true channel at one AP while the UAVs fly on. Its clock starts at the fleet's time and runs only while this
/// AP's receiver measures, so that a seed gives one result on any computer.
/// </summary>
/// <param name="build">Called when the channel is first needed, which in a calibration is never.</param>
/// <param name="cables">The phase that they add to each stream.</param>
internal sealed class FlyingChannel(SimulatedFleet fleet, Func<IApChannel> build, Complex[] cables)
{
    private readonly Lazy<ChannelCache> _waves = new(() => new ChannelCache(build()));
    private double _secondsFlown;

    // Setting the fleet's time, even to the same value, starts the flight again from there.
    private long _timesSet;

    /// <summary>Each stream's effective channel now, for unit transmit power.</summary>
    public Complex[] Outputs(SurfaceResponse surface, Complex[] weights)
    {
        RestartIfTimeWasSet();
        var waves = _waves.Value.At(fleet.Time.TotalSeconds + _secondsFlown);
        return ComplexSpans.Multiply(waves.Outputs(weights, surface.Leakage), cables);
    }

    /// <summary>Lets the time of a measurement pass.</summary>
    public void Fly(double seconds)
    {
        RestartIfTimeWasSet();
        _secondsFlown += seconds;
    }

    private void RestartIfTimeWasSet()
    {
        var timesSet = fleet.TimesSet;
        if (timesSet != _timesSet)
        {
            _timesSet = timesSet;
            _secondsFlown = 0;
        }
    }
}
