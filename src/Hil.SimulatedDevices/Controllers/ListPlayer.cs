using Hil.Core.Surfaces;
using Hil.SimulatedDevices.Triggers;

namespace Hil.SimulatedDevices.Controllers;

/// <summary>A list's timing, in seconds.</summary>
/// <param name="ByTimer">A step lasts its dwell. Otherwise it ends at the receiver's first edge after that.</param>
internal sealed record ListTiming(bool ByTimer, double Ramp, double Settling, double Dwell);

/// <summary>One run of a stored list, in simulated time.</summary>
internal sealed class ListPlayer(
    int firstSlot,
    Pattern[] patterns,
    ListTiming timing,
    TriggerCable? cable,
    Action<Pattern> latch
)
{
    private bool _answered;

    public bool Running { get; private set; } = true;

    /// <summary>A step has begun, and only an edge on the trigger input can end it.</summary>
    public bool Waiting { get; private set; }

    /// <summary>The steps that have ended.</summary>
    public int Steps { get; private set; }

    /// <summary>The edges on the trigger input that came when one was due.</summary>
    public int Answers { get; private set; }

    /// <summary>All other edges.</summary>
    public int StrayEdges { get; private set; }

    /// <summary>Whether it is playing any of these slots of the list memory.</summary>
    public bool UsesSlots(int start, int count) =>
        Running && start < firstSlot + patterns.Length && firstSlot < start + count;

    /// <summary>Latches the next pattern, and returns the seconds that its step lasts.</summary>
    public double BeginStep()
    {
        if (Steps == 0)
        {
            cable?.BeginList();
        }

        cable?.Hold(double.PositiveInfinity, timing.Ramp);
        latch(patterns[Steps]);
        cable?.Hold(0, timing.Settling);
        var answerTime = PulseAndCountEdges();
        var dwell = timing.ByTimer ? timing.Dwell : answerTime ?? 0;
        cable?.Hold(timing.Settling, dwell);
        return timing.Ramp + timing.Settling + dwell;
    }

    /// <summary>Ends the step, unless it still needs an edge.</summary>
    public void EndStep()
    {
        Waiting = Running && !timing.ByTimer && !_answered;
        if (!Running || Waiting)
        {
            return;
        }

        Steps++;
        if (Steps == patterns.Length)
        {
            Stop();
        }
    }

    /// <summary>An edge that comes by command. True if it has ended a step.</summary>
    public bool Trigger()
    {
        if (!Waiting)
        {
            StrayEdges++;
            return false;
        }

        _answered = true;
        Answers++;
        EndStep();
        return true;
    }

    public void Stop()
    {
        if (Running)
        {
            Running = false;
            Waiting = false;
            cable?.Hold(timing.Settling + timing.Dwell, double.PositiveInfinity);
        }
    }

    /// <summary>Returns the seconds from the pulse to its answer; null if none comes.</summary>
    private double? PulseAndCountEdges()
    {
        // On a timer, only the first step triggers the receiver.
        var pulses = !timing.ByTimer || Steps == 0;
        var edges = pulses && cable is not null ? cable.Pulse(timing.Settling) : [];
        var answer = Array.FindIndex(edges, IsAnswer);
        _answered = answer >= 0;
        var answers = _answered ? 1 : 0;
        Answers += answers;
        StrayEdges += edges.Length - answers;
        return _answered ? edges[answer] : null;
    }

    private bool IsAnswer(double sincePulse) =>
        timing.ByTimer ? sincePulse >= 0 && sincePulse <= timing.Dwell : sincePulse >= timing.Dwell;
}
