using System.Text;
using Hil.Core.Input;
using Hil.Drivers.Guarding;
using Hil.Drivers.Transports;
using Microsoft.Extensions.Logging;

namespace Hil.Drivers.Connections;

/// <summary>
/// The link to one device: one operation at a time, each under a deadline. After a fault or a cancellation it counts as
/// out of step, and the next operation first repeats the handshake, checks that it is the same one and restores its state.
/// </summary>
internal sealed class Connection : IAsyncDisposable
{
    // An Arduino spends up to this long in its boot loader after its port opens.
    private static readonly TimeSpan BootAllowance = TimeSpan.FromSeconds(3);

    private readonly SemaphoreSlim _turn = new(1);
    private readonly VisaResource _resource;
    private readonly Greeting _greeting;
    private readonly DeviceLock _lock;
    private readonly Patience _patience;
    private readonly WireOpener _opener;
    private DeviceIdentity? _identity;
    private string? _unexpectedText;
    private bool _inStep;
    private bool _disposed;

    private Connection(DeviceOptions options, VisaResource resource, Greeting handshake, DeviceLock deviceLock)
    {
        Options = options;
        _resource = resource;
        _greeting = handshake;
        _lock = deviceLock;
        _patience = new Patience(options.Clock);
        _opener = new WireOpener(options, resource);
    }

    public DeviceOptions Options { get; }

    public DeviceIdentity Identity => _identity!;

    public bool IsSerial => _resource.Kind == TransportKind.Serial;

    /// <summary>Whether the port behind a serial name is locked now.</summary>
    public bool HoldsPort => _opener.HoldsPort;

    /// <summary>The last operation used up its retries.</summary>
    public bool GivenUp { get; private set; }

    /// <summary>Rises whenever the device has needed a handshake, and so may have lost its state for a while.</summary>
    public int Greetings { get; private set; }

    /// <summary>Puts the driver's state back after a later handshake.</summary>
    public Func<Wire, CancellationToken, Task>? Restore { get; set; }

    /// <summary>What restoring takes on top of the timeout.</summary>
    public TimeSpan RestoreDuration { get; set; }

    /// <summary>What the device said of the last fault, for the message if retries do not help.</summary>
    public string? Complaint { get; set; }

    public static async Task<Connection> OpenAsync(
        DeviceOptions options,
        Greeting handshake,
        CancellationToken cancellationToken
    )
    {
        options.Check();
        var resource = VisaResource.Parse(options.Resource);
        var connection = new Connection(
            options,
            resource,
            handshake,
            await DeviceLock.TakeAsync(options, resource, cancellationToken)
        );
        try
        {
            await connection.RunAsync(
                new Operation("opening " + options.Resource, Idempotent: false),
                (_, _) => Task.CompletedTask,
                cancellationToken
            );
            return connection;
        }
        catch
        {
            await connection.DisposeAsync();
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
                await exchange(wire, token);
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
        await _turn.WaitAsync(cancellationToken);
        try
        {
            ObjectDisposedException.ThrowIf(_disposed, this);
            (Complaint, _unexpectedText) = (null, null);
            // A device that has already used up its retries gets one try, so that making the bench safe is not held up
            // by it.
            var result =
                operation.Idempotent && !GivenUp
                    ? await _patience.RetryAsync(token => AttemptAsync(operation, exchange, token), cancellationToken)
                    : await AttemptAsync(operation, exchange, cancellationToken);
            GivenUp = false;
            return result;
        }
        catch (Exception e) when (Patience.IsFault(e))
        {
            cancellationToken.ThrowIfCancellationRequested();
            GivenUp |= operation.Idempotent;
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
    public bool TryInterject(ReadOnlyMemory<byte> message)
    {
        if (_resource.Kind is not (TransportKind.Serial or TransportKind.Socket))
        {
            return false;
        }

        _opener.Wire?.Interject(message);
        return true;
    }

    public async ValueTask DisposeAsync()
    {
        await _turn.WaitAsync();
        try
        {
            (_disposed, _inStep) = (true, false);
            await _opener.CloseAsync();
            _lock.Dispose();
        }
        finally
        {
            _turn.Release();
        }
    }

    /// <summary>What the device sent in the place of its identity, if anything.</summary>
    private static string? UnexpectedText(Wire? wire) =>
        wire?.Overheard ?? (wire is { Buffered.IsEmpty: false } ? Encoding.Latin1.GetString(wire.Buffered) : null);

    private async Task<T> AttemptAsync<T>(
        Operation operation,
        Func<Wire, CancellationToken, Task<T>> exchange,
        CancellationToken cancellationToken
    )
    {
        var wire = _inStep ? _opener.Wire! : await GetInStepAsync(cancellationToken);
        try
        {
            wire.Allowed = Options.Timeout + operation.Duration;
            return await _patience.WithinAsync(wire.Allowed, token => exchange(wire, token), cancellationToken);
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
                await _opener.CloseAsync();
            }

            throw;
        }
    }

    private async Task<Wire> GetInStepAsync(CancellationToken cancellationToken)
    {
        try
        {
            var mayBeBooting = _opener.Wire is null && (IsSerial || (_greeting.IsBoard && _identity is null));
            var wire = await _patience.WithinAsync(Options.Timeout, _opener.OpenAsync, cancellationToken);
            wire.Allowed = Options.Timeout + (mayBeBooting ? BootAllowance : _greeting.Duration);
            var identity = await _patience.WithinAsync(
                wire.Allowed,
                token => _greeting.IdentifyAsync(wire, token),
                cancellationToken
            );
            Options.Tap?.Identified(identity);
            RequireSameDevice(identity);

            Greetings++;
            _inStep = await _patience.WithinAsync(
                Options.Timeout + RestoreDuration,
                async token =>
                {
                    await (Restore?.Invoke(wire, token) ?? Task.CompletedTask);
                    return true;
                },
                cancellationToken
            );
            return wire;
        }
        catch (Exception e) when (MustReconnect(e))
        {
            // An unplugged port still looks open: only a new handle reaches the device that came back.
            _unexpectedText = UnexpectedText(_opener.Wire) ?? _unexpectedText;
            await _opener.CloseAsync();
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

    /// <summary>Reconnecting may restart a board, so its link is kept. On any other link a late reply would stay behind.</summary>
    private bool OutlivesFault(Wire wire) => !wire.MarksEnd && (IsSerial || _greeting.IsBoard);

    /// <summary>After a failed handshake the link is kept only if a board answered, however badly.</summary>
    private bool MustReconnect(Exception fault) => fault is not InvalidDataException || _opener.Wire is not { } wire || !OutlivesFault(wire);

    private DeviceException Explain(Operation operation, Exception fault)
    {
        var cause = fault is IOException broken ? _greeting.ExplainBrokenLink?.Invoke(broken) : null;
        return new FaultReport(Options, IsSerial, Complaint, _unexpectedText).Explain(operation, cause ?? fault);
    }
}
