using System.Text;
using Hil.Drivers.Transports;
using static System.FormattableString;

namespace Hil.Drivers.Connections;

/// <summary>
/// An open transport with a receive buffer. A reply that makes no sense is an <see cref="InvalidDataException"/>.
/// </summary>
internal sealed class Wire(ITransport transport, DeviceOptions options, bool isSerial) : IAsyncDisposable
{
    /// <summary>The most bytes in an ordinary reply.</summary>
    public const int MaxLine = 1 << 16;

    // The pauses between repeats of a handshake, in milliseconds. Each is twice the one before.
    private const int FirstRepeatPause = 200;
    private const int LongestRepeatPause = 800;

    // How much noise is read past before the device counts as sending without end. Each line has a charge on top of its
    // length, so that empty ones count too.
    private const int LongestNoiseLine = 16 * MaxLine;
    private const long MostNoiseBytes = 256L * MaxLine;
    private const int ChargePerLine = 16;

    private const int InitialBufferSize = 4096;

    private readonly SemaphoreSlim _writing = new(1);
    private byte[] _buffer = new byte[InitialBufferSize];
    private int _start;
    private int _end;

    public DeviceOptions Options => options;

    public bool IsSerial => isSerial;

    public bool MarksEnd => transport.MarksEnd;

    /// <summary>The time allowed for the operation under way.</summary>
    public TimeSpan TimeAllowed { get; set; } = options.Timeout;

    /// <summary>Received and not yet consumed.</summary>
    public ReadOnlySpan<byte> Buffered => _buffer.AsSpan(_start, _end - _start);

    /// <summary>The transport has marked the last buffered byte as the end of a reply.</summary>
    public bool AtEnd { get; private set; }

    /// <summary>The last reply ended with a block, whose terminator may or may not follow.</summary>
    public bool TerminatorMayFollow { get; set; }

    /// <summary>The last line that a handshake passed over, as a hint at what is really there.</summary>
    public string? LastIgnoredLine { get; private set; }

    /// <summary>
    /// The device's own reply to <c>*IDN?</c>. Seeing it in answer to anything else shows a leftover of the handshake.
    /// </summary>
    public string? IdentityReply { get; set; }

    public Task WriteLineAsync(string line, CancellationToken cancellationToken) =>
        WriteAsync(Encoding.UTF8.GetBytes(line + "\n"), cancellationToken);

    public Task WriteAsync(ReadOnlyMemory<byte> message, CancellationToken cancellationToken) =>
        WriteAsync(message, onTimer: false, cancellationToken);

    /// <summary>
    /// Writes from a thread of the caller's own, without the thread pool, unless another write is under way.
    /// </summary>
    public void SendOutOfTurn(ReadOnlyMemory<byte> message)
    {
        if (_writing.Wait(0))
        {
            try
            {
                transport.WriteOnTimerAsync(message, TimeAllowed, CancellationToken.None).Wait(options.Timeout);
            }
            catch (Exception e) when (e is AggregateException or IOException or ObjectDisposedException)
            {
                // The next operation meets the same fault, and reconnects.
            }
            finally
            {
                _writing.Release();
            }
        }
    }

    /// <summary>Waits for more bytes, unless that would take one reply past the limit.</summary>
    public async Task FillAsync(int limit, CancellationToken cancellationToken)
    {
        cancellationToken.ThrowIfCancellationRequested();
        var count = _end - _start;
        if (count > limit)
        {
            Consume(count);
            throw new InvalidDataException(Invariant($"the reply has not ended after {limit} bytes"));
        }

        if (_end == _buffer.Length)
        {
            MakeRoom(limit);
        }

        var (received, isEnd) = await transport
            .ReadAsync(_buffer.AsMemory(_end), TimeAllowed, cancellationToken)
            .ConfigureAwait(false);
        AtEnd = isEnd;
        _end += received;
    }

    /// <summary>
    /// Whether more bytes come within that time. With no time, only those that have arrived already count.
    /// </summary>
    public async Task<bool> TryFillAsync(TimeSpan time, int limit, CancellationToken cancellationToken)
    {
        if (transport.HasUnfetchedBytes)
        {
            await FillAsync(limit, cancellationToken).ConfigureAwait(false);
            return true;
        }

        using var timer = time > TimeSpan.Zero ? new CancellationTokenSource(time, options.Clock) : null;
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken, timer?.Token ?? default);
        var fill = FillAsync(limit, stop.Token);
        if (timer is null)
        {
            await stop.CancelAsync().ConfigureAwait(false);
        }

        await fill.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        cancellationToken.ThrowIfCancellationRequested();
        if (fill.IsCanceled)
        {
            return false;
        }

        await fill.ConfigureAwait(false);
        return true;
    }

    /// <summary>Drops the first of the buffered bytes.</summary>
    public void Consume(int count)
    {
        _start += count;
        if (_start == _end)
        {
            _start = 0;
            _end = 0;
            AtEnd = false;
        }
    }

    /// <summary>One line, without its terminator or the spaces around it.</summary>
    public async Task<string> ReadLineAsync(CancellationToken cancellationToken, int limit = MaxLine)
    {
        var searched = 0;
        var found = Buffered.IndexOf((byte)'\n');
        while (found < 0 && !AtEnd)
        {
            searched = Buffered.Length;
            await FillAsync(limit, cancellationToken).ConfigureAwait(false);
            found = Buffered[searched..].IndexOf((byte)'\n');
        }

        var length = found < 0 ? Buffered.Length : searched + found + 1;
        var line = Encoding.Latin1.GetString(Buffered[..length]).Trim();
        Consume(length);
        return line;
    }

    /// <summary>Reads past start-up noise and stale replies, until a line parses to other than null.</summary>
    public async Task<T> ReadUntilAsync<T>(Func<string, T?> parse, CancellationToken cancellationToken)
        where T : class
    {
        for (var skipped = 0L; skipped < MostNoiseBytes;)
        {
            var line = await ReadLineAsync(cancellationToken, LongestNoiseLine).ConfigureAwait(false);
            if (parse(line) is { } parsed)
            {
                return parsed;
            }

            LastIgnoredLine = line.Length > 0 ? line : LastIgnoredLine;
            skipped += line.Length + ChargePerLine;
        }

        throw new InvalidDataException("it sends lines without end");
    }

    /// <summary>Repeats a request until it is answered, since a board that is still booting hears nothing.</summary>
    /// <remarks>The pauses grow past the silence after which a controller gives up a half-received block.</remarks>
    public async Task<T> RepeatUntilAnsweredAsync<T>(
        ReadOnlyMemory<byte> request,
        Func<string, T?> parse,
        CancellationToken cancellationToken
    )
        where T : class
    {
        for (var pause = FirstRepeatPause; ; pause = Math.Min(2 * pause, LongestRepeatPause))
        {
            await WriteAsync(request, onTimer: pause > FirstRepeatPause, cancellationToken).ConfigureAwait(false);
            // A transport that marks ends cannot be used after a cancelled read, so there it is sent only once.
            var wait = MarksEnd ? Timeout.InfiniteTimeSpan : TimeSpan.FromMilliseconds(pause);
            var answer = await ReadWithinAsync(wait, token => ReadUntilAsync(parse, token), cancellationToken)
                .ConfigureAwait(false);
            if (answer is not null)
            {
                return answer;
            }
        }
    }

    /// <summary>The result of a read, or the default if it has not ended in time.</summary>
    public async Task<T?> ReadWithinAsync<T>(
        TimeSpan time,
        Func<CancellationToken, Task<T>> read,
        CancellationToken cancellationToken
    )
    {
        using var timer = new CancellationTokenSource(time, options.Clock);
        using var either = CancellationTokenSource.CreateLinkedTokenSource(timer.Token, cancellationToken);
        try
        {
            return await read(either.Token).ConfigureAwait(false);
        }
        catch (OperationCanceledException) when (!cancellationToken.IsCancellationRequested)
        {
            return default;
        }
    }

    public ValueTask DisposeAsync() => transport.DisposeAsync();

    private async Task WriteAsync(ReadOnlyMemory<byte> message, bool onTimer, CancellationToken cancellationToken)
    {
        await _writing.WaitAsync(cancellationToken).ConfigureAwait(false);
        try
        {
            var writing = onTimer
                ? transport.WriteOnTimerAsync(message, TimeAllowed, cancellationToken)
                : transport.WriteAsync(message, TimeAllowed, cancellationToken);
            await writing.ConfigureAwait(false);
        }
        finally
        {
            _writing.Release();
        }
    }

    /// <summary>
    /// Moves the unread bytes to the front of the buffer, or of a larger one if they fill more than half.
    /// </summary>
    private void MakeRoom(int limit)
    {
        var count = _end - _start;
        var target = _buffer;
        if (count > _buffer.Length / 2)
        {
            var wanted = Math.Min(4L * count, (long)limit + InitialBufferSize);
            target = new byte[Math.Max(_buffer.Length, wanted)];
        }

        Buffered.CopyTo(target);
        _buffer = target;
        _start = 0;
        _end = count;
    }
}
