using System.Text;
using Hil.Core.Surfaces;
using Hil.Drivers.Connections;
using Hil.Drivers.Scpi;
using Microsoft.Extensions.Logging;
using static System.FormattableString;

namespace Hil.Drivers.Controllers;

/// <summary>
/// The driver for a controller with our own firmware, whose protocol firmware-protocol/README.md defines. It checks
/// every message by its <see cref="Receipt"/>, feeds the board's watchdog, and sets the board up again after a restart.
/// </summary>
internal sealed class SurfaceController : Device, ICombinedUploadController, IBatchConfirmingController
{
    public const string DriverName = "hil";

    /// <summary>A generous figure for the commands and the receipt around a pattern.</summary>
    private const int OverheadBytes = 100;

    private const int FeedsPerWatchdogPeriod = 5;

    private static readonly byte[] KeepAlive = "*WAI\n"u8.ToArray();

    private readonly ControllerListMemory _list;
    private readonly ControllerLatch _latch;
    private ControllerSetup _setup;
    private Heartbeat? _heartbeat;
    private uint _boots;
    private volatile bool _isSetUp;

    private SurfaceController(Connection connection, ControllerSetup setup, uint boots)
        : base(connection)
    {
        _setup = setup;
        _boots = boots;
        Packing = new PatternPacking(Capabilities.ElementCount, Capabilities.Levels);
        _list = new ControllerListMemory(this);
        _latch = new ControllerLatch(this);
        connection.RestoreDuration = 2 * ChangeTime;
    }

    public ControllerCapabilities Capabilities => _setup.Capabilities;

    public PatternPacking Packing { get; }

    /// <summary>How long a change of pattern takes: its transfer, the ramp and the settling.</summary>
    public TimeSpan ChangeTime =>
        Options.WireTime(Packing.PatternBytes + OverheadBytes) + Capabilities.Ramp + Capabilities.Settling;

    public static async Task<SurfaceController> OpenAsync(
        DeviceOptions options,
        SafetyLimits limits,
        CancellationToken cancellationToken
    )
    {
        async Task<SurfaceController> CreateAsync(Connection connection)
        {
            var receipt = await connection
                .RunAsync(
                    new Operation("asking what it can do"),
                    (wire, token) => Receipt.SendAsync(wire, ControllerSetup.Query, token),
                    cancellationToken
                )
                .ConfigureAwait(false);
            var setup = ControllerSetup.Read(receipt.Answers, options.Name, limits);
            return new SurfaceController(connection, setup, receipt.Boots);
        }

        var handshake = new Handshake(Receipt.IdentifyAsync, IsBoard: true);
        var controller = await OpenAsync(options, handshake, CreateAsync, cancellationToken).ConfigureAwait(false);
        if (options.Watchdog > TimeSpan.Zero)
        {
            controller._heartbeat = new Heartbeat(options.Watchdog / FeedsPerWatchdogPeriod, controller.FeedWatchdog);
        }

        return controller;
    }

    public Task ApplyAsync(Pattern pattern, CancellationToken cancellationToken) =>
        ConfirmAndApplyAsync(pattern, cancellationToken);

    public async Task<bool> ConfirmAndApplyAsync(Pattern pattern, CancellationToken cancellationToken)
    {
        Capabilities.Check(Name, pattern);
        return await _latch.ConfirmAndApplyAsync(pattern, cancellationToken).ConfigureAwait(false);
    }

    public async Task<bool> TryApplyUnconfirmedAsync(Pattern pattern, CancellationToken cancellationToken)
    {
        Capabilities.Check(Name, pattern);
        return _isSetUp && await _latch.TryApplyUnconfirmedAsync(pattern, cancellationToken).ConfigureAwait(false);
    }

    public Task<Pattern> ReadBackAsync(CancellationToken cancellationToken) =>
        Connection.RunAsync(
            new Operation("reading the pattern back", ChangeTime),
            async (wire, token) =>
            {
                var (_, reply) = await ExchangeAsync(wire, "PATT?", [], token).ConfigureAwait(false);
                return Packing.UnpackChecked(reply.Block);
            },
            cancellationToken
        );

    public Task<bool> ConfirmAsync(CancellationToken cancellationToken) => _latch.ConfirmAsync(cancellationToken);

    public Task SetSettlingAsync(TimeSpan settling, CancellationToken cancellationToken)
    {
        _setup = _setup with
        {
            Capabilities = Capabilities with { Settling = ControllerSetup.CheckedSettling(Name, settling) },
        };
        _isSetUp = false;
        Connection.RestoreDuration = 2 * ChangeTime;
        return PingAsync(cancellationToken);
    }

    public Task<StoredList> UploadListAsync(
        int first,
        IReadOnlyList<Pattern> patterns,
        CancellationToken cancellationToken
    ) => _list.UploadAsync(first, patterns, cancellationToken);

    public Task<(StoredList List, ListStatus Status)> UploadAndReadStatusAsync(
        int first,
        IReadOnlyList<Pattern> patterns,
        CancellationToken cancellationToken
    ) => _list.UploadAndReadStatusAsync(first, patterns, cancellationToken);

    public Task UploadAndRunAsync(
        int first,
        IReadOnlyList<Pattern> patterns,
        int stored,
        ListStepping stepping,
        CancellationToken cancellationToken
    ) => _list.UploadAndRunAsync(first, patterns, stored, stepping, cancellationToken);

    public Task RunListAsync(StoredList list, ListStepping stepping, CancellationToken cancellationToken) =>
        _list.RunAsync(list, stepping, cancellationToken);

    public Task<ListStatus> ReadListStatusAsync(CancellationToken cancellationToken) =>
        _list.ReadStatusAsync(cancellationToken);

    public Task AbortListAsync(CancellationToken cancellationToken) => _list.AbortAsync(cancellationToken);

    public override Task MakeSafeAsync(CancellationToken cancellationToken)
    {
        ForgetPattern();
        return SendAsync(new Operation("switching the elements off", ChangeTime), "PATT:FILL 0", cancellationToken);
    }

    public override ValueTask DisposeAsync()
    {
        _heartbeat?.Dispose();
        return base.DisposeAsync();
    }

    /// <summary>What is latched is about to change, and is not to be put back after a reset.</summary>
    public void ForgetPattern() => _latch.Forget();

    public byte[] BlockOf(Pattern pattern) => PatternPacking.Block(Packing.Pack([pattern]));

    public Task<Receipt> SendAsync(Operation operation, string commands, CancellationToken cancellationToken) =>
        Connection.RunAsync(
            operation,
            async (wire, token) => (await ExchangeAsync(wire, commands, [], token).ConfigureAwait(false)).Receipt,
            cancellationToken
        );

    /// <summary>
    /// Each message names the boot it is meant for, so a board that has restarted and lost its limits does none of it.
    /// </summary>
    public static byte[] WithBootCheck(uint boots, string commands, byte[] block)
    {
        var root = commands[0] == '*' ? "" : ":";
        return [.. Encoding.ASCII.GetBytes(Invariant($"SYST:BOOT {boots};{root}{commands}")), .. block];
    }

    public async Task<(Receipt Receipt, ScpiReply Reply)> ExchangeAsync(
        Wire wire,
        string commands,
        byte[] block,
        CancellationToken cancellationToken
    )
    {
        if (!_isSetUp)
        {
            await RestoreAsync(wire, cancellationToken).ConfigureAwait(false);
        }

        var answer = await Receipt
            .ExchangeAsync(wire, WithBootCheck(_boots, commands, block), cancellationToken)
            .ConfigureAwait(false);
        RequireAccepted(answer.Receipt, commands);
        return answer;
    }

    protected override Task PingAsync(Wire wire, CancellationToken cancellationToken) =>
        ExchangeAsync(wire, "*WAI", [], cancellationToken);

    protected override async Task RestoreAsync(Wire wire, CancellationToken cancellationToken)
    {
        if (_isSetUp)
        {
            var present = await Receipt.SendAsync(wire, "*WAI", cancellationToken).ConfigureAwait(false);
            if (present.Boots == _boots)
            {
                return;
            }
        }

        _isSetUp = false;
        var commands = _setup.Commands(Options.Watchdog);
        var receipt = await Receipt.SendAsync(wire, commands, cancellationToken).ConfigureAwait(false);
        RequireAccepted(receipt, commands);
        var boots = receipt.Boots;
        if (boots != _boots)
        {
            Options.Logger.LogWarning(
                "{Device}: the controller has restarted; its limits and pattern are being restored.",
                Name
            );
            if (_latch.Pattern is { } pattern)
            {
                var latch = WithBootCheck(boots, "PATT ", BlockOf(pattern));
                var (latched, _) = await Receipt.ExchangeAsync(wire, latch, cancellationToken).ConfigureAwait(false);
                RequireAccepted(latched, "PATT");
            }
        }

        _boots = boots;
        _isSetUp = true;
    }

    // Whoever comes next, with a terminal perhaps, should not find a watchdog running.
    protected override Task PrepareToCloseAsync(CancellationToken cancellationToken)
    {
        ForgetPattern();
        return _heartbeat is null
            ? Task.CompletedTask
            : SendAsync(new Operation("closing", ChangeTime), "PATT:FILL 0;:SYST:WATC 0", cancellationToken);
    }

    private void RequireAccepted(Receipt receipt, string commands)
    {
        if (receipt.Error == ControllerError.None)
        {
            return;
        }

        throw receipt.Error switch
        {
            ControllerError.WrongBoot => new InvalidDataException("it keeps restarting"),
            ControllerError.AboveBiasLimit => new DeviceException(Name, "it refused a pattern above its bias limit."),
            ControllerError.ListChanged => new DeviceException(
                Name,
                "its list memory no longer holds what was uploaded."
            ),
            var code => new DeviceException(Name, Invariant($"it refused \"{commands.Trim()}\" with error {code}.")),
        };
    }

    private void FeedWatchdog()
    {
        if (!Connection.TrySendOutOfTurn(KeepAlive))
        {
            // A failure shows at the next operation.
            PingAsync(CancellationToken.None)
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing)
                .GetAwaiter()
                .GetResult();
        }
    }
}
