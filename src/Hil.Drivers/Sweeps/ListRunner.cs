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
/// Measures blocks of patterns in list mode, where the trigger cable keeps the controller and the receiver in step. One
/// list is uploaded while another runs. A list counts only if both devices account for every trigger, and is otherwise
/// run again.
/// </summary>
internal sealed class ListRunner(IListController controller, IListReceiver receiver)
{
    private const string WiringCure =
        "Check both trigger leads: the controller's output to the receiver's "
        + "trigger input, and the receiver's trigger output to the controller's input. "
        + "If lists stop part way, lengthen the settling time. Without the cable, measure point by point.";

    private const int Attempts = 8;

    private readonly ListLoader _loader = new(controller);
    private readonly ArmingDelay _armingDelay = new();
    private bool _lastListFailed;

    public ListPace Pace => receiver.PaceWith(controller.Capabilities);

    public int LargestBlock => Math.Min(_loader.HalfCapacity, Pace.Longest);

    /// <summary>How many lists have had to be run again.</summary>
    public int Repeats { get; private set; }

    /// <summary>A pattern's time on the controller's line; zero on a network.</summary>
    public TimeSpan UploadTime { get; set; }

    private DeviceOptions Options => controller.Options;

    // Where phases hold only within a capture, a block has to stay one list.
    private bool CanDivide =>
        _loader.CanStartWithUpload
        && !Pace.Stepping.ByTimer
        && receiver.Capabilities.Coherence != Coherence.WithinCapture;

    /// <summary>Null where either device cannot run lists.</summary>
    public static ListRunner? TryCreate(ISurfaceController controller, IReceiver receiver) =>
        controller is IListController { Capabilities.ListCapacity: > 0 } board
        && receiver is IListReceiver { Capabilities.CanFollowList: true } follower
            ? new ListRunner(board, follower)
            : null;

    /// <summary>A reading for each pattern of a block.</summary>
    /// <param name="next">The block to upload meanwhile.</param>
    public async Task<Complex[]> MeasureAsync(
        IReadOnlyList<Pattern> block,
        IReadOnlyList<Pattern>? next,
        CancellationToken cancellationToken
    )
    {
        var division = new BlockSplitter(CanDivide ? UploadTime : TimeSpan.Zero, Pace.Step);
        var parts = division.Divide(block, isFirst: !_loader.HasBegun(block), isLast: next is null);
        var ahead = next is null ? null : division.PartToUploadAhead(next);
        var readings = new List<Complex>();
        foreach (var (index, part) in parts.Index())
        {
            var following = parts.ElementAtOrDefault(index + 1) ?? ahead;
            var measured = await RepeatAsync(() => TryMeasureAsync(part, following, Pace, cancellationToken))
                .ConfigureAwait(false);
            readings.AddRange(measured);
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
                    cure: WiringCure
                );
            }

            Options.Logger.LogWarning("{Device}: {Fault}; measuring the block again.", controller.Name, fault);
        }
    }

    /// <summary>One attempt at a block as one list.</summary>
    public Task<(Complex[]? Readings, string Fault)> TryMeasureAsync(
        IReadOnlyList<Pattern> block,
        IReadOnlyList<Pattern>? next,
        ListPace pace,
        CancellationToken cancellationToken
    ) => TryMeasureAsync(ListPart.Whole(block), next is null ? null : ListPart.Whole(next), pace, cancellationToken);

    private async Task<(Complex[]? Readings, string Fault)> TryMeasureAsync(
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
        // It counts as failed until its readings are in, whichever way this method is left.
        _lastListFailed = true;
        await receiver.ArmAsync(part.Count, pace, cancellationToken).ConfigureAwait(false);
        await Timing.PauseAsync(_armingDelay.Value, Options.Clock, cancellationToken).ConfigureAwait(false);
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
            status = await ListMonitor
                .WaitForEndAsync(controller, part.Count, pace, started, cancellationToken)
                .ConfigureAwait(false);
        }

        _armingDelay.Adapt(wasAnswered: status.Answers != 0);
        if (ListMonitor.FindFault(status, part.Count, pace) is { } fault)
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
        await Timing.PauseAsync(ArmingDelay.Longest, Options.Clock, cancellationToken).ConfigureAwait(false);
        var started = Options.Clock.GetTimestamp();
        await controller.RunListAsync(list, Pace.Stepping, cancellationToken).ConfigureAwait(false);
        var status = await ListMonitor
            .WaitForEndAsync(controller, 1, Pace, started, cancellationToken)
            .ConfigureAwait(false);
        var readings = await receiver.CollectAsync(cancellationToken).ConfigureAwait(false);
        return (status, Triggered: readings is not null);
    }
}
