using Hil.Core.Surfaces;
using Hil.Drivers.Connections;

namespace Hil.Drivers.Controllers.Profiles;

/// <summary>
/// Latches and reads back patterns on a board that a profile describes. Its acknowledgements all look alike, so one too
/// many would make each later reading early. Therefore anything that it sends unasked is a fault.
/// </summary>
internal sealed class ProfileProtocol(ControllerProfile profile, DeviceOptions options, bool isSerial)
{
    /// <summary>Well beyond the 16 ms of a USB adapter, and the delays of a lab's network.</summary>
    private const double ShortestSilenceSeconds = 0.1;

    private const double LongestSilenceSeconds = 0.5;

    /// <summary>
    /// The usual timeout gives the shortest silence. A longer one says that the link or the computer is slow.
    /// </summary>
    private const double SilencesInTimeout = 30;

    /// <summary>A board's answer has surely begun after so many times as long as one that was timed.</summary>
    private const double AnswerTimeMargin = 3;

    /// <summary>Opening the port restarts an Arduino, whose boot loader takes up to this long.</summary>
    private static readonly TimeSpan SerialStartup = TimeSpan.FromSeconds(2);

    private Wire? _startedWire;

    // Since the last start, one frame has been answered exactly once.
    private bool _isInStep;

    /// <summary>The longest that a frame and its checks take, beyond the board's own time.</summary>
    public TimeSpan LatchTime => (Silence + FrameTime) * MostWaitsInLatch;

    /// <summary>The longest that <see cref="StartAsync"/> takes.</summary>
    public TimeSpan StartTime => Startup + (profile.Greeting is null ? TimeSpan.Zero : options.Timeout) + Silence;

    /// <summary>How long the longest frame takes on a serial line.</summary>
    public TimeSpan FrameTime => options.WireTime(FrameLength);

    /// <summary>The bytes of the longest frame, which is the one with every element at the top level.</summary>
    public int FrameLength { get; } =
        profile
            .Frame.Write(Pattern.Uniform(profile.Surface.ElementCount, (ushort)(profile.Surface.WireLevels - 1)))
            .Length;

    /// <summary>A board that has been silent for so long is taken to have no more to say.</summary>
    private TimeSpan Silence =>
        TimeSpan.FromSeconds(
            Math.Clamp(options.Timeout.TotalSeconds / SilencesInTimeout, ShortestSilenceSeconds, LongestSilenceSeconds)
        );

    /// <summary>
    /// An upper bound on the waits for silence in one latch. Realigning adds a bisection over the frame's length.
    /// </summary>
    private int MostWaitsInLatch => NeedsAlignmentCheck ? (2 * int.Log2(FrameLength)) + 12 : 3;

    private TimeSpan Startup =>
        profile.Startup ?? (isSerial && profile.Greeting is null ? SerialStartup : TimeSpan.Zero);

    /// <summary>Nothing marks the end of a frame, and no new connection would clear a half-received one.</summary>
    private bool NeedsAlignmentCheck
    {
        get
        {
            var isOpenEnded = profile.Frame.Parts[^1].Kind == FramePartKind.Levels;
            var isEchoed = profile.Acknowledgement?.Has(FramePartKind.Levels) == true;
            return profile.Acknowledgement is not null
                && (profile.ChecksAlignment ?? (isSerial && isOpenEnded && !isEchoed));
        }
    }

    /// <summary>After opening or a fault: waits until the board listens, and drops what it has sent.</summary>
    public async Task StartAsync(Wire wire, CancellationToken cancellationToken)
    {
        _isInStep = false;
        if (wire != _startedWire)
        {
            await Timing.PauseAsync(Startup, options.Clock, cancellationToken).ConfigureAwait(false);
            await AwaitGreetingAsync(wire, cancellationToken).ConfigureAwait(false);
            _startedWire = wire;
        }

        await BoardReplies.DrainAsync(wire, Silence, cancellationToken).ConfigureAwait(false);
    }

    /// <summary>
    /// Returns once the board has acknowledged or read back, or, if it does neither, once the frame has left.
    /// </summary>
    public async Task LatchAsync(Wire wire, Pattern pattern, CancellationToken cancellationToken)
    {
        var frame = profile.Frame.Write(pattern);
        if (NeedsAlignmentCheck && !_isInStep)
        {
            var answerTime = await TimeAnswerAsync(wire, frame, cancellationToken).ConfigureAwait(false);
            await new FrameAlignment(wire, profile, answerTime)
                .SendCheckedAsync(frame, cancellationToken)
                .ConfigureAwait(false);
        }
        else
        {
            await wire.WriteAsync(frame, cancellationToken).ConfigureAwait(false);
        }

        await AwaitLatchAsync(wire, pattern, frame.Length, cancellationToken).ConfigureAwait(false);
        if (!_isInStep)
        {
            // What was taken for the answer may have been a greeting, or a late answer to an earlier frame.
            await BoardReplies.RequireSilenceAsync(wire, Silence, cancellationToken).ConfigureAwait(false);
            _isInStep = true;
        }
    }

    /// <summary>Null for a board that cannot tell.</summary>
    public async Task<Pattern?> ReadBackAsync(Wire wire, CancellationToken cancellationToken)
    {
        if (profile.ReadBackReply is not { } reply)
        {
            return null;
        }

        await wire.WriteAsync(profile.ReadBackRequest, cancellationToken).ConfigureAwait(false);
        return await BoardReplies
            .ReadAsync(wire, reply, profile.Refusal, "read_back_reply", cancellationToken)
            .ConfigureAwait(false);
    }

    /// <summary>
    /// Times the answer to one frame, and gives how long to wait for any later one. A whole frame is answered once,
    /// whether the board is aligned or not.
    /// </summary>
    private async Task<TimeSpan> TimeAnswerAsync(Wire wire, byte[] frame, CancellationToken cancellationToken)
    {
        var start = options.Clock.GetTimestamp();
        await wire.WriteAsync(frame, cancellationToken).ConfigureAwait(false);
        await wire.FillAsync(Wire.MaxLine, cancellationToken).ConfigureAwait(false);
        var allowed = AnswerTimeMargin * options.Clock.GetElapsedTime(start);
        await BoardReplies.DrainAsync(wire, Silence, cancellationToken).ConfigureAwait(false);
        return allowed > Silence ? allowed : Silence;
    }

    private async Task AwaitLatchAsync(Wire wire, Pattern pattern, int frameLength, CancellationToken cancellationToken)
    {
        if (profile.Acknowledgement is { } acknowledgement)
        {
            var echo = await BoardReplies
                .ReadAsync(wire, acknowledgement, profile.Refusal, "acknowledgement", cancellationToken)
                .ConfigureAwait(false);
            if (echo is not null && !echo.Equals(pattern))
            {
                throw new InvalidDataException("it acknowledged another pattern than was sent");
            }
        }
        else if (profile.ReadBackReply is not null)
        {
            // Read back only after the reading, a frame that had arrived in the middle of it would pass.
            if (!pattern.Equals(await ReadBackAsync(wire, cancellationToken).ConfigureAwait(false)))
            {
                throw new InvalidDataException("it holds another pattern than was sent");
            }
        }
        else if (isSerial)
        {
            await Timing
                .PauseAsync(options.WireTime(frameLength), options.Clock, cancellationToken)
                .ConfigureAwait(false);
        }
    }

    private async Task AwaitGreetingAsync(Wire wire, CancellationToken cancellationToken)
    {
        if (profile.Greeting is not { } greeting)
        {
            return;
        }

        async Task<bool> SkipGreetingAsync(CancellationToken token)
        {
            await BoardReplies.SkipPastAsync(wire, greeting, token).ConfigureAwait(false);
            return true;
        }

        // A serial board that was running before the port opened has sent its greeting long ago.
        var hasGreeted = await wire.ReadWithinAsync(options.Timeout, SkipGreetingAsync, cancellationToken)
            .ConfigureAwait(false);
        if (!hasGreeted && !isSerial)
        {
            throw new InvalidDataException($"it did not send the profile's greeting \"{greeting}\"");
        }
    }
}
