using Hil.Core.Surfaces;
using Hil.SimulatedDevices.Triggers;

namespace Hil.SimulatedDevices.Controllers;

/// <summary>A list's timing, in seconds.</summary>
internal sealed record ListTiming(bool ByTimer, double Ramp, double Settling, double Dwell);

/// <summary>One run of a stored list, in simulated time.</summary>
internal sealed class ListPlayer(
    int first,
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

    public int Steps { get; private set; }

    public int Answers { get; private set; }

    public int Strays { get; private set; }

    public bool Uses(int from, int count) => Running && from < first + patterns.Length && first < from + count;

    /// <summary>Latches the next pattern, and gives how long its step lasts.</summary>
    public double BeginStep()
    {
        if (Steps == 0)
        {
            cable?.BeginList();
        }

        cable?.Hold(double.PositiveInfinity, timing.Ramp);
        latch(patterns[Steps]);
        cable?.Hold(0, timing.Settling);
        var edges = timing.ByTimer && Steps > 0 ? [] : cable?.Pulse(timing.Settling) ?? [];
        var answer = Array.FindIndex(edges, time =>
            timing.ByTimer ? time >= 0 && time <= timing.Dwell : time >= timing.Dwell
        );
        _answered = answer >= 0;
        (Answers, Strays) = (Answers + (_answered ? 1 : 0), Strays + edges.Length - (_answered ? 1 : 0));
        var dwell =
            timing.ByTimer ? timing.Dwell
            : _answered ? edges[answer]
            : 0;
        cable?.Hold(timing.Settling, dwell);
        return timing.Ramp + timing.Settling + dwell;
    }

    public void EndStep()
    {
        Waiting = Running && !timing.ByTimer && !_answered;
        if (Running && !Waiting && ++Steps == patterns.Length)
        {
            Stop();
        }
    }

    /// <summary>An edge that comes by command. True if it has ended a step.</summary>
    public bool Edge()
    {
        if (!Waiting)
        {
            Strays++;
            return false;
        }

        (_answered, Answers) = (true, Answers + 1);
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
}
