using System.Text;
using Hil.Core.Input;
using Hil.Drivers.Guarding;
using Hil.Drivers.Transports;
using Microsoft.Extensions.Logging;

namespace Hil.Drivers.Connections;

/// <summary>
/// The link to one device: one operation at a time, each under a deadline. After a fault or a cancellation it counts as
/// out of step, and the next operation first repeats the handshake, checks that it is the same one and restores its
/// state.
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
        _retries = new RetryPolicy(options.Clock);
        _opener = new WireOpener(options, resource);
    }

    public DeviceOptions Options { get; }

    public DeviceIdentity Identity => _identity!;

    public bool IsSerial => _resource.Kind == TransportKind.Serial;

    /// <summary>Whether the port behind a serial name is locked now.</summary>
    public bool HoldsPort => _opener.HoldsPort;

    /// <summary>The last operation used up its retries.</summary>
    public bool HasUsedUpRetries { get; private set; }

    /// <summary>Rises whenever the device has needed a handshake, and so may have lost its state for a while.</summary>
    public int HandshakeCount { get; private set; }

    /// <summary>Puts the driver's state back after a later handshake.</summary>
    public Func<Wire, CancellationToken, Task>? Restore { get; set; }

    /// <summary>What restoring takes on top of the timeout.</summary>
    public TimeSpan RestoreDuration { get; set; }

    /// <summary>What the device said of the last fault, for the message if retries do not help.</summary>
    public string? ReportedError { get; set; }

    public static async Task<Connection> OpenAsync(
        DeviceOptions options,
        Handshake handshake,
        CancellationToken cancellationToken
    )
    {
        options.Check();
        var resource = VisaResource.Parse(options.Resource);
        var connection = new Connection(
            options,
            resource,
            handshake,
            await DeviceLock.TakeAsync(options, resource, cancellationToken).ConfigureAwait(false)
        );
        try
        {
            await connection
                .RunAsync(
                    new Operation("opening " + options.Resource, Idempotent: false),
                    (_, _) => Task.CompletedTask,
                    cancellationToken
                )
                .ConfigureAwait(false);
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
            // A device that has already used up its retries gets one try, so that making the bench safe is not held up
            // by it.
            var result =
                operation.Idempotent && !HasUsedUpRetries
                    ? await _retries
                        .RetryAsync(token => AttemptAsync(operation, exchange, token), cancellationToken)
                        .ConfigureAwait(false)
                    : await AttemptAsync(operation, exchange, cancellationToken).ConfigureAwait(false);
            HasUsedUpRetries = false;
            return result;
        }
        catch (Exception e) when (RetryPolicy.IsFault(e))
        {
            cancellationToken.ThrowIfCancellationRequested();
            HasUsedUpRetries |= operation.Idempotent;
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
    private static string? UnexpectedText(Wire? wire) =>
        wire?.LastIgnoredLine
        ?? (wire is { Buffered.IsEmpty: false } ? Encoding.Latin1.GetString(wire.Buffered) : null);

    private async Task<T> AttemptAsync<T>(
        Operation operation,
        Func<Wire, CancellationToken, Task<T>> exchange,
        CancellationToken cancellationToken
    )
    {
        var wire = _inStep ? _opener.Wire! : await SynchroniseAsync(cancellationToken).ConfigureAwait(false);
        try
        {
            wire.Allowed = Options.Timeout + operation.Duration;
            return await _retries
                .WithDeadlineAsync(wire.Allowed, token => exchange(wire, token), cancellationToken)
                .ConfigureAwait(false);
        }
        catch (Exception e) when (e is not (DeviceException or InputException))
        {
            _inStep = false;
            Options.Logger.LogDebug(
                "{Device}: out of step while {Operation}: {Fault}",
                Options.Name,
                operation.Description,
                e.Message
            );
            if (e is IOException || !OutlivesFault(wire))
            {
                await _opener.CloseAsync().ConfigureAwait(false);
            }

            throw;
        }
    }

    private async Task<Wire> SynchroniseAsync(CancellationToken cancellationToken)
    {
        try
        {
            var mayBeBooting = _opener.Wire is null && (IsSerial || (_handshake.IsBoard && _identity is null));
            var wire = await _retries
                .WithDeadlineAsync(Options.Timeout, _opener.OpenAsync, cancellationToken)
                .ConfigureAwait(false);
            wire.Allowed = Options.Timeout + (mayBeBooting ? BootAllowance : _handshake.Duration);
            var identity = await _retries
                .WithDeadlineAsync(wire.Allowed, token => _handshake.IdentifyAsync(wire, token), cancellationToken)
                .ConfigureAwait(false);
            Options.Tap?.Identified(identity);
            RequireSameDevice(identity);

            HandshakeCount++;
            _inStep = await _retries
                .WithDeadlineAsync(
                    Options.Timeout + RestoreDuration,
                    async token =>
                    {
                        await (Restore?.Invoke(wire, token) ?? Task.CompletedTask).ConfigureAwait(false);
                        return true;
                    },
                    cancellationToken
                )
                .ConfigureAwait(false);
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
    private bool OutlivesFault(Wire wire) => !wire.MarksEnd && (IsSerial || _handshake.IsBoard);

    /// <summary>After a failed handshake the link is kept only if a board answered, however badly.</summary>
    private bool MustReconnect(Exception fault) =>
        fault is not InvalidDataException || _opener.Wire is not { } wire || !OutlivesFault(wire);

    private DeviceException Explain(Operation operation, Exception fault)
    {
        var cause = fault is IOException broken ? _handshake.ExplainBrokenLink?.Invoke(broken) : null;
        return new FaultReport(Options, IsSerial, ReportedError, _unexpectedText).Explain(operation, cause ?? fault);
    }
}
