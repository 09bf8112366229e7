using Hil.Drivers.Controllers;

namespace Hil.Drivers.Receivers;

/// <summary>How a receiver wants a list to be stepped.</summary>
/// <param name="Step">About how long each pattern takes.</param>
/// <param name="Longest">The most patterns in one run.</param>
public sealed record ListPace(ListStepping Stepping, TimeSpan Step, int Longest)
{
    /// <summary>
    /// For a timer-stepped list of one pattern: the delays at which to read it, in the place of one reading in
    /// mid-dwell.
    /// </summary>
    public IReadOnlyList<TimeSpan>? Slices { get; init; }

    /// <summary>For a timer-stepped list: the samples to keep of each dwell, in the place of their mean.</summary>
    public int? SamplesKept { get; init; }

    /// <summary>How many values a list of so many patterns gives.</summary>
    internal int ValuesOf(int patterns) => Slices?.Count ?? (patterns * (SamplesKept ?? 1));
}
