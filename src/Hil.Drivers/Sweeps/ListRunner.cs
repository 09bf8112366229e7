using System.Numerics;
using Hil.Core.Channels;
using Hil.Core.Surfaces;
using Hil.Drivers.Connections;
using Hil.Drivers.Controllers;
using Hil.Drivers.Receivers;
using Microsoft.Extensions.Logging;
using static System.FormattableString;

namespace Hil.Drivers.Sweeps;

/// <summary>
/// Measures blocks at the pace of the trigger cable. One list is uploaded while another runs. A list counts only if the
/// controller and the receiver both account for every trigger.
/// </summary>
internal sealed class ListRunner(IListController controller, IListReceiver receiver)
{
    private const string WiringCure =
        "Check both trigger leads: the controller's output to the receiver's "
        + "trigger input, and the receiver's trigger output to the controller's input. "
        + "If lists stop part way, lengthen the settling time. Without the cable, measure point by point.";

    private const int Attempts = 8;
    private const double MostSlowdown = 1.2;
    private static readonly TimeSpan LongestArming = TimeSpan.FromMilliseconds(400);

    private readonly ListLoader _loader = new(controller);
    private bool _lastListFailed;
    private TimeSpan _armingTime;

    public ListPace Pace => receiver.PaceWith(controller.Capabilities);

    public int LargestBlock => Math.Min(_loader.Half, Pace.Longest);

    public int Repeats { get; private set; }

    /// <summary>A pattern's time on the controller's line; zero on a network.</summary>
    public TimeSpan UploadTime { get; set; }

    private DeviceOptions Options => controller.Options;

    // Where phases hold only within a capture, a block has to stay one list.
    private bool CanDivide =>
        _loader.CanJoin && !Pace.Stepping.ByTimer && receiver.Capabilities.Coherence != Coherence.WithinCapture;

    /// <summary>Null where either device cannot run lists.</summary>
    public static ListRunner? TryCreate(ISurfaceController controller, IReceiver receiver) =>
        controller is IListController { Capabilities.ListCapacity: > 0 } board
        && receiver is IListReceiver { Capabilities.CanFollowList: true } follower
            ? new ListRunner(board, follower)
            : null;

    /// <param name="next">The block to upload meanwhile.</param>
    public async Task<Complex[]> MeasureAsync(
        IReadOnlyList<Pattern> block,
        IReadOnlyList<Pattern>? next,
        CancellationToken cancellationToken
    )
    {
        var division = new BlockDivision(CanDivide ? UploadTime : TimeSpan.Zero, Pace.Step);
        var parts = division.Divide(block, isFirst: !_loader.HasBegun(block), isLast: next is null);
        var ahead = next is null ? null : division.Ahead(next);
        var readings = new List<Complex>();
        foreach (var (index, part) in parts.Index())
        {
            var following = parts.ElementAtOrDefault(index + 1) ?? ahead;
            readings.AddRange(
                await RepeatAsync(() => TryAsync(part, following, Pace, cancellationToken)).ConfigureAwait(false)
            );
        }

        return [.. readings];
    }

    /// <summary>Makes attempts until one gives readings.</summary>
    public async Task<Complex[]> RepeatAsync(Func<Task<(Complex[]? Readings, string Fault)>> attempt)
    {
        for (var made = 1; ; made++)
        {
            var (readings, fault) = await attempt().ConfigureAwait(false);
            if (readings is not null)
            {
                return readings;
            }

            Repeats++;
            if (made == Attempts && receiver.BadReply is { } badReply)
            {
                throw new DeviceException(
                    receiver.Name,
                    Invariant($"a list's readings could not be fetched in {Attempts} attempts: {badReply}."),
                    cure: "Check that nothing else changes its sweep, and that the link passes long replies whole."
                );
            }

            if (made == Attempts)
            {
                throw new DeviceException(
                    controller.Name,
                    Invariant($"a list failed {Attempts} times with {receiver.Name}: {fault}."),
                    null,
                    WiringCure
                );
            }

            Options.Logger.LogWarning("{Device}: {Fault}; measuring the block again.", controller.Name, fault);
        }
    }

    /// <summary>One attempt at a block as one list.</summary>
    public Task<(Complex[]? Readings, string Fault)> TryAsync(
        IReadOnlyList<Pattern> block,
        IReadOnlyList<Pattern>? next,
        ListPace pace,
        CancellationToken cancellationToken
    ) => TryAsync(ListPart.Whole(block), next is null ? null : ListPart.Whole(next), pace, cancellationToken);

    private async Task<(Complex[]? Readings, string Fault)> TryAsync(
        ListPart part,
        ListPart? next,
        ListPace pace,
        CancellationToken cancellationToken
    )
    {
        if (_lastListFailed)
        {
            _loader.Forget();
        }

        // An upload on its own is retried in ever smaller pieces, which gets through on a bad line.
        var join = CanDivide && UploadTime > TimeSpan.Zero && !_lastListFailed;
        var start = await _loader.PrepareAsync(part, pace.Stepping, join, cancellationToken).ConfigureAwait(false);
        _lastListFailed = true;
        await receiver.ArmAsync(part.Count, pace, cancellationToken).ConfigureAwait(false);
        await Timing.PauseAsync(_armingTime, Options.Clock, cancellationToken).ConfigureAwait(false);
        var started = Options.Clock.GetTimestamp();
        try
        {
            await start().ConfigureAwait(false);
        }
        catch (DeviceException e)
        {
            return (null, e.Problem.TrimEnd('.'));
        }

        var status = await _loader.UploadAheadAsync(next, cancellationToken).ConfigureAwait(false);
        if (status is not { Running: false })
        {
            status = await FollowAsync(part.Count, pace, started, cancellationToken).ConfigureAwait(false);
        }

        // Some analysers take a while to listen after they say that they are armed.
        var milliseconds =
            status.Answers == 0
                ? Math.Clamp(3 * _armingTime.TotalMilliseconds, 2, LongestArming.TotalMilliseconds)
                : Math.Floor(0.9 * _armingTime.TotalMilliseconds);
        _armingTime = TimeSpan.FromMilliseconds(milliseconds);
        if (Judge(status, part.Count, pace) is { } fault)
        {
            await controller.AbortListAsync(cancellationToken).ConfigureAwait(false);
            return (null, fault);
        }

        var readings = await receiver.CollectAsync(cancellationToken).ConfigureAwait(false);
        if (readings is not null && readings.Length != pace.ValuesOf(part.Count))
        {
            throw new DeviceException(
                receiver.Name,
                Invariant($"its driver gave {readings.Length} values for a list that has {pace.ValuesOf(part.Count)}.")
            );
        }

        _lastListFailed = readings is null;
        var problem = receiver.BadReply is { } reply
            ? $"the receiver's reply was bad: {reply}"
            : "the receiver did not finish its sweep";
        return (readings, problem);
    }

    /// <summary>
    /// One run of one pattern, with ample time to arm: what the controller saw, and whether the receiver measured.
    /// </summary>
    public async Task<(ListStatus Status, bool Triggered)> ProbeAsync(
        Pattern pattern,
        CancellationToken cancellationToken
    )
    {
        var list = await controller.UploadListAsync(0, [pattern], cancellationToken).ConfigureAwait(false);
        await receiver.ArmAsync(1, Pace, cancellationToken).ConfigureAwait(false);
        await Timing.PauseAsync(LongestArming, Options.Clock, cancellationToken).ConfigureAwait(false);
        var started = Options.Clock.GetTimestamp();
        await controller.RunListAsync(list, Pace.Stepping, cancellationToken).ConfigureAwait(false);
        return (
            await FollowAsync(1, Pace, started, cancellationToken).ConfigureAwait(false),
            await receiver.CollectAsync(cancellationToken).ConfigureAwait(false) is not null
        );
    }

    private static string? Judge(ListStatus status, int count, ListPace pace)
    {
        if (status.Strays > 0)
        {
            return Invariant($"{status.Strays} stray triggers or late steps");
        }

        if (status.Answers == 0)
        {
            return "the receiver did not answer the first trigger";
        }

        return status.Running || status.Steps != count || status.Answers != (pace.Stepping.ByTimer ? 1 : count)
            ? Invariant($"the list stopped after {status.Steps} of {count} patterns")
            : null;
    }

    /// <summary>The status once the list has ended, gone wrong or stood still for too long.</summary>
    private async Task<ListStatus> FollowAsync(
        int count,
        ListPace pace,
        long started,
        CancellationToken cancellationToken
    )
    {
        var clock = Options.Clock;
        var patience = (Options.Timeout / 6) + (4 * pace.Step);
        var steps = -1;
        var progressed = 0L;
        while (true)
        {
            var asked = clock.GetTimestamp();
            var status = await controller.ReadListStatusAsync(cancellationToken).ConfigureAwait(false);
            (steps, progressed) = status.Steps > steps ? (status.Steps, clock.GetTimestamp()) : (steps, progressed);
            if (!status.Running || status.Strays > 0 || clock.GetElapsedTime(progressed, asked) > patience)
            {
                return status;
            }

            // Asking a moment too soon costs a whole round trip, and an analyser takes a little longer than it says.
            var observed = clock.GetElapsedTime(started, asked) / Math.Max(1, steps);
            var step = observed > pace.Step ? pace.Step * Math.Min(observed / pace.Step, MostSlowdown) : pace.Step;
            var left = ((count - steps) * step) - clock.GetElapsedTime(asked);
            await Task.Delay(
                    TimeSpan.FromMilliseconds(
                        Math.Clamp(Math.Ceiling(left.TotalMilliseconds), 1, Math.Min(patience.TotalMilliseconds, 250))
                    ),
                    clock,
                    cancellationToken
                )
                .ConfigureAwait(false);
        }
    }
}
