using System.Text;
using Hil.Drivers.Transports;
using static System.FormattableString;

namespace Hil.Drivers.Connections;

/// <summary>
/// An open transport with a receive buffer. A reply that makes no sense is an <see cref="InvalidDataException"/>.
/// </summary>
internal sealed class Wire(ITransport transport, DeviceOptions options, bool isSerial) : IAsyncDisposable
{
    public const int MaxLine = 1 << 16;

    private const int FirstKnockPause = 200;

    private readonly SemaphoreSlim _writing = new(1);
    private byte[] _buffer = new byte[4096];
    private int _start;
    private int _end;

    public DeviceOptions Options => options;

    public bool IsSerial => isSerial;

    public bool MarksEnd => transport.MarksEnd;

    /// <summary>The time allowed for the operation under way.</summary>
    public TimeSpan Allowed { get; set; } = options.Timeout;

    /// <summary>Received and not yet consumed.</summary>
    public ReadOnlySpan<byte> Buffered => _buffer.AsSpan(_start, _end - _start);

    /// <summary>The transport has marked the last buffered byte as the end of a reply.</summary>
    public bool AtEnd { get; private set; }

    /// <summary>The last reply ended with a block, whose terminator may or may not follow.</summary>
    public bool TerminatorMayFollow { get; set; }

    /// <summary>The last line that a greeting passed over, as a hint at what is really there.</summary>
    public string? LastIgnoredLine { get; private set; }

    /// <summary>
    /// The device's own reply to <c>*IDN?</c>. Seeing it in answer to anything else shows a leftover of the greeting.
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
                transport.WriteOnTimerAsync(message, Allowed, CancellationToken.None).Wait(options.Timeout);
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
            var target =
                count > _buffer.Length / 2
                    ? new byte[Math.Max(_buffer.Length, Math.Min(4L * count, limit + 4096L))]
                    : _buffer;
            Buffered.CopyTo(target);
            _buffer = target;
            _start = 0;
            _end = count;
        }

        (var received, AtEnd) = await transport
            .ReadAsync(_buffer.AsMemory(_end), Allowed, cancellationToken)
            .ConfigureAwait(false);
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
        int found;
        while ((found = Buffered[searched..].IndexOf((byte)'\n')) < 0 && !AtEnd)
        {
            searched = Buffered.Length;
            await FillAsync(limit, cancellationToken).ConfigureAwait(false);
        }

        var length = found < 0 ? Buffered.Length : searched + found + 1;
        var line = Encoding.Latin1.GetString(Buffered[..length]).Trim();
        Consume(length);
        return line;
    }

    /// <summary>Reads until a line is understood, past start-up noise and stale replies.</summary>
    public async Task<T> ReadUntilAsync<T>(Func<string, T?> understand, CancellationToken cancellationToken)
        where T : class
    {
        for (var skipped = 0L; skipped < 256L * MaxLine;)
        {
            var line = await ReadLineAsync(cancellationToken, 16 * MaxLine).ConfigureAwait(false);
            if (understand(line) is { } understood)
            {
                return understood;
            }

            LastIgnoredLine = line.Length > 0 ? line : LastIgnoredLine;
            skipped += line.Length + 16;
        }

        throw new InvalidDataException("it sends lines without end");
    }

    /// <summary>Repeats a greeting until it is answered, since a board that is still booting hears nothing.</summary>
    /// <remarks>The pauses grow past the silence after which a controller gives up a half-received block.</remarks>
    public async Task<T> RepeatUntilAnsweredAsync<T>(
        ReadOnlyMemory<byte> greeting,
        Func<string, T?> understand,
        CancellationToken cancellationToken
    )
        where T : class
    {
        for (var pause = FirstKnockPause; ; pause = Math.Min(2 * pause, 800))
        {
            await WriteAsync(greeting, onTimer: pause > FirstKnockPause, cancellationToken).ConfigureAwait(false);
            if (
                await WithinAsync(
                        MarksEnd ? Timeout.InfiniteTimeSpan : TimeSpan.FromMilliseconds(pause),
                        token => ReadUntilAsync(understand, token),
                        cancellationToken
                    )
                    .ConfigureAwait(false) is
                { } answer
            )
            {
                return answer;
            }
        }
    }

    /// <summary>The result of a read that may well not come, or the default.</summary>
    public async Task<T?> WithinAsync<T>(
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
            await (
                onTimer
                    ? transport.WriteOnTimerAsync(message, Allowed, cancellationToken)
                    : transport.WriteAsync(message, Allowed, cancellationToken)
            ).ConfigureAwait(false);
        }
        finally
        {
            _writing.Release();
        }
    }
}
