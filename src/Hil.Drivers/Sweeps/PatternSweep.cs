using System.Numerics;
using System.Runtime.CompilerServices;
using Hil.Core.Channels;
using Hil.Core.Surfaces;
using Hil.Drivers.Connections;
using Hil.Drivers.Controllers;
using Hil.Drivers.Receivers;
using static System.FormattableString;

namespace Hil.Drivers.Sweeps;

/// <summary>
/// Takes one reading for each of many patterns: from the controller's list memory where the trigger cable and both
/// devices allow, and point by point otherwise. A reading that may belong to another pattern is taken again. While a
/// block is measured, nothing else may use the two devices.
/// </summary>
public sealed class PatternSweep
{
    // Beside a longer reading a receipt costs next to nothing, and taking many again would cost much.
    private static readonly TimeSpan LongestDeferredReading = TimeSpan.FromMilliseconds(100);

    // Bounds what an interruption loses.
    private static readonly TimeSpan LongestBlock = TimeSpan.FromSeconds(10);

    private readonly ISurfaceController _controller;
    private readonly IReceiver _receiver;
    private readonly ListRunner? _lists;
    private readonly TimeProvider _clock;
    private readonly PointRunner _points;

    private PatternSweep(ISurfaceController controller, IReceiver receiver, bool triggerWired)
    {
        _controller = controller;
        _receiver = receiver;
        _clock = (controller as Device)?.Options.Clock ?? TimeProvider.System;
        _points = new PointRunner(controller, receiver);
        _lists = triggerWired ? ListRunner.TryCreate(controller, receiver) : null;
        if (triggerWired && receiver is IListReceiverFamily { WhyNoLists: { } reason } unable)
        {
            unable.WarnOnce($"{reason}, so readings are taken point by point.");
        }
    }

    /// <summary>Whether the controller steps through stored lists, and not point by point.</summary>
    public bool UsesLists => _lists is not null;

    /// <summary>Where this is <see cref="Coherence.WithinCapture"/>, each block is one capture.</summary>
    public Coherence Coherence =>
        _receiver.Capabilities.Coherence == Coherence.WithinCapture && !UsesLists
            ? Coherence.PowerOnly
            : _receiver.Capabilities.Coherence;

    /// <summary>
    /// The most patterns that a block may have. It follows from the settings, never from measured times.
    /// </summary>
    public int LargestBlock =>
        _lists is null
            ? 256
            : Math.Min(_lists.LargestBlock, (int)Math.Clamp(LongestBlock / _lists.Pace.Step, 16, int.MaxValue));

    /// <summary>An estimate for full blocks, from the settings and the round trips measured at the start.</summary>
    public TimeSpan TimePerReading { get; private set; }

    /// <summary>How many blocks or points have had to be measured again.</summary>
    public int Repeats => _points.Repeats + (_lists?.Repeats ?? 0);

    /// <summary>Chooses between lists and points, and times the links.</summary>
    /// <param name="receiver">
    /// Already configured. Make a new sweep after changing its bandwidth or the controller's settling time.
    /// </param>
    /// <param name="triggerWired">Both trigger leads join the controller and the receiver.</param>
    public static async Task<PatternSweep> CreateAsync(
        ISurfaceController controller,
        IReceiver receiver,
        bool triggerWired,
        CancellationToken cancellationToken
    )
    {
        var sweep = new PatternSweep(controller, receiver, triggerWired);
        sweep.TimePerReading = await sweep.AdaptToLinksAsync(cancellationToken).ConfigureAwait(false);
        return sweep;
    }

    /// <summary>
    /// The readings of each block in turn. A block is measured only once it is asked for, so the caller may turn a
    /// table in between; but the sequence is read one block ahead, for uploading.
    /// </summary>
    public async IAsyncEnumerable<Complex[]> MeasureAsync(
        IEnumerable<IReadOnlyList<Pattern>> blocks,
        [EnumeratorCancellation] CancellationToken cancellationToken
    )
    {
        using var source = blocks.GetEnumerator();
        for (var block = Next(source); block is not null;)
        {
            var next = Next(source);
            yield return block.Length == 0 ? []
            : _lists is not null
                ? await _lists.MeasureAsync(block, next is [] ? null : next, cancellationToken).ConfigureAwait(false)
            : await _points.MeasureAsync(block, cancellationToken).ConfigureAwait(false);
            block = next;
        }
    }

    /// <summary>
    /// Readings at even delays from 0 up to <paramref name="duration"/> after a change of pattern, with phases that can
    /// be compared unless the sweep is power only. Without lists the delays are no finer than a round trip, and the
    /// first is later than 0.
    /// </summary>
    /// <param name="duration">Also how long <paramref name="before"/> is given to settle. At most 10 s.</param>
    public Task<IReadOnlyList<StepSample>> RecordStepAsync(
        Pattern before,
        Pattern after,
        TimeSpan duration,
        int points,
        CancellationToken cancellationToken
    )
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(points, 2);
        ArgumentOutOfRangeException.ThrowIfLessThanOrEqual(duration, TimeSpan.Zero);
        _controller.Capabilities.Check(_controller.Name, after);
        return new StepRecorder(_controller, _receiver, _lists, _clock).RecordAsync(
            before,
            after,
            duration,
            points,
            cancellationToken
        );
    }

    private Pattern[]? Next(IEnumerator<IReadOnlyList<Pattern>> source)
    {
        var block = source.MoveNext() ? source.Current.ToArray() : null;
        if (block?.Length > LargestBlock)
        {
            throw new ArgumentException(
                Invariant($"A block has {block.Length} patterns; this sweep takes at most {LargestBlock}.")
            );
        }

        Array.ForEach(block ?? [], pattern => _controller.Capabilities.Check(_controller.Name, pattern));
        return block;
    }

    /// <summary>Times the links, fits the runners to them, and gives the time of one reading.</summary>
    private async Task<TimeSpan> AdaptToLinksAsync(CancellationToken cancellationToken)
    {
        var capabilities = _controller.Capabilities;
        var board = _controller as Device;
        var roundTrip = await Timing
            .LeastTimeAsync(() => _controller.PingAsync(cancellationToken), 2, _clock)
            .ConfigureAwait(false);
        // A socket that answers no faster than the baud rate would allow is taken for a bridge to a serial line.
        var wire =
            board is not null && (board.Connection.IsSerial || roundTrip > board.Options.WireTime(60))
                ? board.Options.WireTime(
                    capabilities.FrameLength
                        ?? new PatternPacking(capabilities.ElementCount, capabilities.Levels).PatternBytes
                )
                : TimeSpan.Zero;
        if (_lists is null)
        {
            var reading = await Timing
                .LeastTimeAsync(() => _receiver.ReadAsync(cancellationToken), 2, _clock)
                .ConfigureAwait(false);
            var change = capabilities.Ramp + capabilities.Settling;
            _points.DefersConfirmation = wire > TimeSpan.Zero && change + reading < LongestDeferredReading;
            return ((_controller is IConfirmingController ? 1 : 3) * roundTrip) + wire + change + reading;
        }

        _lists.UploadTime = wire;
        var step = _lists.Pace.Step;
        var perBlock =
            (2 * roundTrip)
            + (
                5
                * await Timing
                    .LeastTimeAsync(() => _receiver.PingAsync(cancellationToken), 2, _clock)
                    .ConfigureAwait(false)
            );
        return (
                capabilities.Ramp > TimeSpan.Zero ? wire + step
                : wire > step ? wire
                : step
            ) + (perBlock / LargestBlock);
    }
}
