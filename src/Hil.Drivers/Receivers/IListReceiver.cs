using System.Numerics;
using Hil.Drivers.Controllers;

namespace Hil.Drivers.Receivers;

/// <param name="Step">About how long each pattern takes.</param>
/// <param name="Longest">The most patterns in one run.</param>
internal sealed record ListPace(ListStepping Stepping, TimeSpan Step, int Longest)
{
    /// <summary>
    /// For a timer-stepped list of one pattern: the delays at which to read it, in the place of one reading in
    /// mid-dwell.
    /// </summary>
    public TimeSpan[]? Slices { get; init; }

    /// <summary>For a timer-stepped list: the samples to keep of each dwell, in the place of their mean.</summary>
    public int? SamplesKept { get; init; }
}

/// <summary>A receiver that takes its trigger from a controller, and answers on a second lead.</summary>
internal interface IListReceiver : IReceiver
{
    /// <summary>
    /// What was wrong with its reply when the last list was collected; null if that was not the trouble.
    /// </summary>
    string? BadReply { get; }

    /// <summary>Why this model cannot follow a list, although others of its driver can; null if it can.</summary>
    string? WhyNoLists { get; }

    /// <summary>Logs a warning under the device's name, unless it has been given before.</summary>
    void WarnOnce(string warning);

    ListPace PaceWith(ControllerCapabilities controller);

    Task ArmAsync(int count, ListPace pace, CancellationToken cancellationToken);

    /// <summary>A reading for each pattern, or null when the instrument did not get them all.</summary>
    Task<Complex[]?> CollectAsync(CancellationToken cancellationToken);
}
