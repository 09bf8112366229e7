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

    private const int PointsInBlock = 256;
    private const int FewestInListBlock = 16;

    /// <summary>Each time is the quickest of so many calls.</summary>
    private const int TimingRepeats = 2;

    /// <summary>About the bytes of a controller's ping and its reply.</summary>
    private const int BytesInPing = 60;

    // About how many exchanges a list takes with each device, and a point with a controller that confirms separately.
    private const int ControllerTripsPerList = 2;
    private const int ReceiverTripsPerList = 5;
    private const int SeparateTripsPerPoint = 3;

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
        if (triggerWired && receiver is IOptionalListReceiver { WhyNoLists: { } reason } unable)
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
            ? PointsInBlock
            : Math.Min(
                _lists.LargestBlock,
                (int)Math.Clamp(LongestBlock / _lists.Pace.Step, FewestInListBlock, int.MaxValue)
            );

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
        for (var block = NextBlock(source); block is not null;)
        {
            var next = NextBlock(source);
            yield return await MeasureBlockAsync(block, next, cancellationToken).ConfigureAwait(false);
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
        var recorder = new StepRecorder(_controller, _receiver, _lists, _clock);
        return recorder.RecordAsync(before, after, duration, points, cancellationToken);
    }

    private Task<Complex[]> MeasureBlockAsync(Pattern[] block, Pattern[]? next, CancellationToken cancellationToken)
    {
        if (block.Length == 0)
        {
            return Task.FromResult<Complex[]>([]);
        }

        if (_lists is null)
        {
            return _points.MeasureAsync(block, cancellationToken);
        }

        return _lists.MeasureAsync(block, next is [] ? null : next, cancellationToken);
    }

    /// <summary>The next block, checked against the limits; null after the last.</summary>
    private Pattern[]? NextBlock(IEnumerator<IReadOnlyList<Pattern>> source)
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
        var roundTrip = await TimeAsync(() => _controller.PingAsync(cancellationToken)).ConfigureAwait(false);
        var upload = UploadTimeOfPattern(roundTrip);
        if (_lists is null)
        {
            var reading = await TimeAsync(() => _receiver.ReadAsync(cancellationToken)).ConfigureAwait(false);
            var change = capabilities.Ramp + capabilities.Settling;
            _points.DefersConfirmation = upload > TimeSpan.Zero && change + reading < LongestDeferredReading;
            var trips = _controller is IConfirmingController ? 1 : SeparateTripsPerPoint;
            return (trips * roundTrip) + upload + change + reading;
        }

        _lists.UploadTime = upload;
        var step = _lists.Pace.Step;
        var receiverTrip = await TimeAsync(() => _receiver.PingAsync(cancellationToken)).ConfigureAwait(false);
        var perBlock = (ControllerTripsPerList * roundTrip) + (ReceiverTripsPerList * receiverTrip);

        // Uploading overlaps with measuring, except on a board that ramps, which cannot listen meanwhile.
        var slower = upload > step ? upload : step;
        var perPattern = capabilities.Ramp > TimeSpan.Zero ? upload + step : slower;
        return perPattern + (perBlock / LargestBlock);
    }

    /// <summary>One pattern's time on the controller's serial line; zero on a network.</summary>
    private TimeSpan UploadTimeOfPattern(TimeSpan roundTrip)
    {
        if (_controller is not Device board)
        {
            return TimeSpan.Zero;
        }

        // A socket that answers no faster than the baud rate would allow is taken for a bridge to a serial line.
        var isSerial = board.Connection.IsSerial || roundTrip > board.Options.WireTime(BytesInPing);
        if (!isSerial)
        {
            return TimeSpan.Zero;
        }

        var capabilities = _controller.Capabilities;
        var packing = new PatternPacking(capabilities.ElementCount, capabilities.Levels);
        return board.Options.WireTime(capabilities.FrameLength ?? packing.PatternBytes);
    }

    private Task<TimeSpan> TimeAsync(Func<Task> call) => Timing.LeastTimeAsync(call, TimingRepeats, _clock);
}
