using System.Numerics;
using Hil.Core.Channels;
using Hil.Core.Pilots;
using Hil.Core.Scenarios;
using Hil.SimulatedDevices.Fleets;

namespace Hil.SimulatedDevices.Physics;

/// <summary>The true hall, shadowing included, with the UAVs wherever the fleet's clock has put them.</summary>
internal sealed class SimulatedHall
{
    private readonly Lazy<PilotFrame?> _frame;
    private readonly Lock _gate = new();
    private (TimeSpan Time, HallChannel Channel) _latest;

    public SimulatedHall(Scenario scenario)
    {
        (Scenario, _latest) = (scenario, (TimeSpan.Zero, HallChannel.At(scenario, TimeSpan.Zero)));
        var streams = _latest.Channel.Streams.StreamCount;
        Fleet = new SimulatedFleet(scenario.Uavs.Count, streams);
        _frame = new(() => streams <= PilotFrame.MaxStreams ? new PilotFrame(streams) : null);
    }

    public Scenario Scenario { get; }

    public SimulatedFleet Fleet { get; }

    /// <summary>What the UAVs are sending; null while they are silent.</summary>
    public PilotFrame? Frame => Fleet.Output ? _frame.Value : null;

    public HallChannel Channel
    {
        get
        {
            lock (_gate)
            {
                var time = Fleet.Time;
                _latest = _latest.Time == time ? _latest : (time, HallChannel.At(Scenario, time));
                return _latest.Channel;
            }
        }
    }

    /// <summary>Each stream's amplitude at an AP's output, transmit power included.</summary>
    public Complex[] Gains(int ap, Func<Arrival, Complex> response)
    {
        var channel = Channel;
        return [.. channel.ArrivalsAt(ap).Select((wave, s) => response(wave) * Math.Sqrt(channel.Streams.Watts[s]))];
    }
}
