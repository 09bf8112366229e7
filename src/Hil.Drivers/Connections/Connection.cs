using System.Text;
using Hil.Core.Input;
using Hil.Drivers.Guarding;
using Hil.Drivers.Transports;

namespace Hil.Drivers.Connections;

/// <summary>
/// The link to one device: one operation at a time, each under a deadline. After a fault or a cancellation the link is
/// out of step, which means that a late reply may still come. The next operation then repeats the handshake, checks
/// that the device is the same one, and restores its state.
/// </summary>
internal sealed class Connection : IAsyncDisposable
{
    // An Arduino spends up to this long in its boot loader after its port opens.
    private static readonly TimeSpan BootAllowance = TimeSpan.FromSeconds(3);

    private readonly SemaphoreSlim _turn = new(1);
    private readonly VisaResource _resource;
    private readonly Handshake _handshake;
    private readonly DeviceLock _lock;
    private readonly RetryPolicy _retries;
    private readonly TimeoutPolicy _timeouts;
    private readonly WireOpener _opener;
    private DeviceIdentity? _identity;
    private string? _unexpectedText;
    private bool _inStep;
    private bool _disposed;

    private Connection(DeviceOptions options, VisaResource resource, Handshake handshake, DeviceLock deviceLock)
    {
        Options = options;
        _resource = resource;
        _handshake = handshake;
        _lock = deviceLock;
        _retries = new RetryPolicy(options);
        _timeouts = new TimeoutPolicy(options.Clock);
        _opener = new WireOpener(options, resource);
    }

    public DeviceOptions Options { get; }

    public DeviceIdentity Identity => _identity!;

    public bool IsSerial => _resource.Kind == TransportKind.Serial;

    /// <summary>Whether the port behind a serial name is locked now.</summary>
    public bool HoldsPort => _opener.HoldsPort;

    /// <summary>An operation has used up its retries, and none has succeeded since.</summary>
    public bool IsUnresponsive => _retries.IsCircuitOpen;

    /// <summary>Rises whenever the device has needed a handshake, and so may have lost its state for a while.</summary>
    public int HandshakeCount { get; private set; }

    /// <summary>Puts the driver's state back after a later handshake.</summary>
    public Func<Wire, CancellationToken, Task>? Restore { get; set; }

    /// <summary>What restoring takes on top of the timeout.</summary>
    public TimeSpan RestoreDuration { get; set; }

    /// <summary>What the device said of the last fault, for the message if retries do not help.</summary>
    public string? ReportedError { get; set; }

    /// <summary>Any failure but a refusal, which is thrown only when no reply is outstanding.</summary>
    public static bool LeavesOutOfStep(Exception failure) => failure is not (DeviceException or InputException);

    /// <summary>Locks the device against other processes, connects, and makes the first handshake.</summary>
    public static async Task<Connection> OpenAsync(
        DeviceOptions options,
        Handshake handshake,
        CancellationToken cancellationToken
    )
    {
        options.Check();
        var resource = VisaResource.Parse(options.Resource);
        var deviceLock = await DeviceLock.TakeAsync(options, resource, cancellationToken).ConfigureAwait(false);
        var connection = new Connection(options, resource, handshake, deviceLock);
        try
        {
            // Every operation begins with the handshake if one is due, so this one needs nothing more.
            var opening = new Operation("opening " + options.Resource, Idempotent: false);
            await connection.RunAsync(opening, (_, _) => Task.CompletedTask, cancellationToken).ConfigureAwait(false);
            return connection;
        }
        catch
        {
            await connection.DisposeAsync().ConfigureAwait(false);
            throw;
        }
    }

    public Task RunAsync(
        Operation operation,
        Func<Wire, CancellationToken, Task> exchange,
        CancellationToken cancellationToken
    ) =>
        RunAsync(
            operation,
            async (wire, token) =>
            {
                await exchange(wire, token).ConfigureAwait(false);
                return true;
            },
            cancellationToken
        );

    /// <summary>Waits for its turn on the link, and runs an exchange with a deadline and retries.</summary>
    /// <param name="exchange">
    /// Throws a <see cref="DeviceException"/> only with every reply read, so that the link is still in step.
    /// </param>
    public async Task<T> RunAsync<T>(
        Operation operation,
        Func<Wire, CancellationToken, Task<T>> exchange,
        CancellationToken cancellationToken
    )
    {
        await _turn.WaitAsync(cancellationToken).ConfigureAwait(false);
        try
        {
            ObjectDisposedException.ThrowIf(_disposed, this);
            ReportedError = null;
            _unexpectedText = null;
            return await _retries
                .ExecuteAsync(operation, token => AttemptAsync(operation, exchange, token), cancellationToken)
                .ConfigureAwait(false);
        }
        catch (Exception e) when (RetryPolicy.IsFault(e))
        {
            cancellationToken.ThrowIfCancellationRequested();
            throw Explain(operation, e);
        }
        finally
        {
            _turn.Release();
        }
    }

    /// <summary>
    /// Sends a message that has no reply, even in the middle of an operation. False where the transport cannot.
    /// </summary>
    public bool TrySendOutOfTurn(ReadOnlyMemory<byte> message)
    {
        if (_resource.Kind is not (TransportKind.Serial or TransportKind.Socket))
        {
            return false;
        }

        _opener.Wire?.SendOutOfTurn(message);
        return true;
    }

    public async ValueTask DisposeAsync()
    {
        await _turn.WaitAsync().ConfigureAwait(false);
        try
        {
            _disposed = true;
            _inStep = false;
            await _opener.CloseAsync().ConfigureAwait(false);
            _lock.Dispose();
        }
        finally
        {
            _turn.Release();
        }
    }

    /// <summary>What the device sent in the place of its identity, if anything.</summary>
    private static string? UnexpectedText(Wire? wire)
    {
        if (wire?.LastIgnoredLine is { } line)
        {
            return line;
        }

        return wire is { Buffered.IsEmpty: false } ? Encoding.Latin1.GetString(wire.Buffered) : null;
    }

    private async Task<T> AttemptAsync<T>(
        Operation operation,
        Func<Wire, CancellationToken, Task<T>> exchange,
        CancellationToken cancellationToken
    )
    {
        var wire = _inStep ? _opener.Wire! : await SynchroniseAsync(cancellationToken).ConfigureAwait(false);
        try
        {
            wire.TimeAllowed = Options.Timeout + operation.Duration;
            return await _timeouts
                .ExecuteAsync(wire.TimeAllowed, token => exchange(wire, token), cancellationToken)
                .ConfigureAwait(false);
        }
        catch (Exception e) when (LeavesOutOfStep(e))
        {
            _inStep = false;
            if (e is IOException || !KeepsLinkAfterFault(wire))
            {
                await _opener.CloseAsync().ConfigureAwait(false);
            }

            throw;
        }
    }

    /// <summary>Brings the link in step: connects if need be, makes the handshake, and restores the state.</summary>
    private async Task<Wire> SynchroniseAsync(CancellationToken cancellationToken)
    {
        try
        {
            var mayBeBooting = _opener.Wire is null && (IsSerial || (_handshake.IsBoard && _identity is null));
            var wire = await _timeouts
                .ExecuteAsync(Options.Timeout, _opener.OpenAsync, cancellationToken)
                .ConfigureAwait(false);
            wire.TimeAllowed = Options.Timeout + (mayBeBooting ? BootAllowance : _handshake.Duration);
            var identity = await _timeouts
                .ExecuteAsync(wire.TimeAllowed, token => _handshake.IdentifyAsync(wire, token), cancellationToken)
                .ConfigureAwait(false);
            Options.Tap?.Identified(identity);
            RequireSameDevice(identity);

            HandshakeCount++;
            await _timeouts
                .ExecuteAsync(Options.Timeout + RestoreDuration, token => RestoreAsync(wire, token), cancellationToken)
                .ConfigureAwait(false);
            _inStep = true;
            return wire;
        }
        catch (Exception e) when (MustReconnect(e))
        {
            // An unplugged port still looks open: only a new handle reaches the device that came back.
            _unexpectedText = UnexpectedText(_opener.Wire) ?? _unexpectedText;
            await _opener.CloseAsync().ConfigureAwait(false);
            throw;
        }
    }

    private async Task<bool> RestoreAsync(Wire wire, CancellationToken cancellationToken)
    {
        if (Restore is not null)
        {
            await Restore(wire, cancellationToken).ConfigureAwait(false);
        }

        return true;
    }

    private void RequireSameDevice(DeviceIdentity identity)
    {
        if (Options.GuardedIdentity is { } guarded && identity != guarded)
        {
            throw new WrongDeviceException(Options, identity);
        }

        _identity ??= identity;
        if (identity != _identity)
        {
            throw new DeviceException(
                Options.Name,
                $"{Options.Resource} was {UserText.Quote(_identity.ToString())} "
                    + $"and is now {UserText.Quote(identity.ToString())}.",
                cure: "Put the first device back, or start afresh with this one."
            );
        }
    }

    /// <summary>
    /// Reconnecting may restart a board, so its link is kept. On any other link a late reply would stay behind.
    /// </summary>
    private bool KeepsLinkAfterFault(Wire wire) => !wire.MarksEnd && (IsSerial || _handshake.IsBoard);

    /// <summary>After a failed handshake the link is kept only if a board answered, however badly.</summary>
    private bool MustReconnect(Exception fault) =>
        fault is not InvalidDataException || _opener.Wire is not { } wire || !KeepsLinkAfterFault(wire);

    private DeviceException Explain(Operation operation, Exception fault)
    {
        var cause = fault is IOException broken ? _handshake.ExplainBrokenLink?.Invoke(broken) : null;
        return new FaultExplainer(Options, IsSerial, ReportedError, _unexpectedText).Explain(operation, cause ?? fault);
    }
}
