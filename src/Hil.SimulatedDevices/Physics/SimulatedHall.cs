using Hil.Core.Channels;
using Hil.Core.Pilots;
using Hil.Core.Scenarios;
using Hil.SimulatedDevices.Fleets;

namespace Hil.SimulatedDevices.Physics;

/// <summary>The true hall: the plan with its shadowing and echoes, and with the errors of its survey.</summary>
internal sealed class SimulatedHall
{
    private readonly SurveyErrors _errors;
    private readonly Lazy<PilotFrame?> _frame;

    public SimulatedHall(Scenario plan, SurveyErrors errors)
    {
        _errors = errors;
        Truth = errors.Truth(plan).WithSurfaces(surface => surface.Radiators);
        Streams = new StreamLayout(plan.Uavs);
        Fleet = new SimulatedFleet(plan.Uavs.Count, Streams.StreamCount);
        _frame = new(() => Streams.StreamCount <= PilotFrame.MaxStreams ? new PilotFrame(Streams.StreamCount) : null);
    }

    public Scenario Truth { get; }

    public StreamLayout Streams { get; }

    public SimulatedFleet Fleet { get; }

    /// <summary>What the UAVs are sending; null while they are silent.</summary>
    public PilotFrame? Frame => Fleet.Output ? _frame.Value : null;

    public FlyingChannel ChannelAt(int ap) => new(Fleet, () => Truth.ChannelAt(ap), _errors.Cables(Truth, ap));
}
