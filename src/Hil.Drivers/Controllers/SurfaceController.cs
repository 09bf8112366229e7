using System.Text;
using Hil.Core.Surfaces;
using Hil.Drivers.Connections;
using Hil.Drivers.Scpi;
using Microsoft.Extensions.Logging;
using static System.FormattableString;

namespace Hil.Drivers.Controllers;

/// <summary>The driver for the protocol in firmware-protocol/.</summary>
internal sealed class SurfaceController : Device, IJoiningListController, IDeferringController
{
    public const string DriverName = "hil";
    private static readonly byte[] Nothing = "*WAI\n"u8.ToArray();

    private readonly ControllerList _list;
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
        _list = new ControllerList(this);
        _latch = new ControllerLatch(this);
        connection.RestoreDuration = 2 * ChangeTime;
    }

    public ControllerCapabilities Capabilities => _setup.Capabilities;

    public PatternPacking Packing { get; }

    public TimeSpan ChangeTime =>
        Options.WireTime(Packing.PatternBytes + 100) + Capabilities.Ramp + Capabilities.Settling;

    public static async Task<SurfaceController> OpenAsync(
        DeviceOptions options,
        SafetyLimits limits,
        CancellationToken cancellationToken
    )
    {
        var controller = await OpenAsync(
                options,
                new Handshake(Receipt.IdentifyAsync, IsBoard: true),
                async connection =>
                {
                    var (receipt, _) = await connection
                        .RunAsync(
                            new Operation("asking what it can do"),
                            (wire, token) =>
                                Receipt.ExchangeAsync(wire, Encoding.ASCII.GetBytes(ControllerSetup.Query), token),
                            cancellationToken
                        )
                        .ConfigureAwait(false);
                    return new SurfaceController(
                        connection,
                        ControllerSetup.Read(receipt.Answers, options.Name, limits),
                        receipt.Boots
                    );
                },
                cancellationToken
            )
            .ConfigureAwait(false);
        controller._heartbeat =
            options.Watchdog > TimeSpan.Zero ? new Heartbeat(options.Watchdog / 5, controller.FeedWatchdog) : null;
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
                Packing.UnpackChecked(
                    (await ExchangeAsync(wire, "PATT?", [], token).ConfigureAwait(false)).Reply.Block
                ),
            cancellationToken
        );

    public Task<bool> ConfirmAsync(CancellationToken cancellationToken) => _latch.ConfirmAsync(cancellationToken);

    public Task SetSettlingAsync(TimeSpan settling, CancellationToken cancellationToken)
    {
        _setup = _setup with
        {
            Capabilities = Capabilities with { Settling = ControllerSetup.CheckedSettling(Name, settling) },
        };
        (_isSetUp, Connection.RestoreDuration) = (false, 2 * ChangeTime);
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
    public static byte[] Guarded(uint boots, string commands, byte[] block)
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
            .ExchangeAsync(wire, Guarded(_boots, commands, block), cancellationToken)
            .ConfigureAwait(false);
        return Accepted(answer, commands);
    }

    protected override Task PingAsync(Wire wire, CancellationToken cancellationToken) =>
        ExchangeAsync(wire, "*WAI", [], cancellationToken);

    protected override async Task RestoreAsync(Wire wire, CancellationToken cancellationToken)
    {
        if (
            _isSetUp
            && (await Receipt.ExchangeAsync(wire, "*WAI"u8.ToArray(), cancellationToken).ConfigureAwait(false))
                .Receipt
                .Boots == _boots
        )
        {
            return;
        }

        _isSetUp = false;
        var commands = _setup.Commands(Options.Watchdog);
        var boots = Accepted(
            await Receipt
                .ExchangeAsync(wire, Encoding.ASCII.GetBytes(commands), cancellationToken)
                .ConfigureAwait(false),
            commands
        ).Receipt.Boots;
        if (boots != _boots)
        {
            Options.Logger.LogWarning(
                "{Device}: the controller has restarted; its limits and pattern are being restored.",
                Name
            );
            if (_latch.Pattern is { } pattern)
            {
                var latch = Guarded(boots, "PATT ", BlockOf(pattern));
                Accepted(await Receipt.ExchangeAsync(wire, latch, cancellationToken).ConfigureAwait(false), "PATT");
            }
        }

        _boots = boots;
        _isSetUp = true;
    }

    // Whoever comes next, with a terminal perhaps, should not find a watchdog running.
    protected override Task LeaveAsync(CancellationToken cancellationToken)
    {
        ForgetPattern();
        return _heartbeat is null
            ? Task.CompletedTask
            : SendAsync(new Operation("closing", ChangeTime), "PATT:FILL 0;:SYST:WATC 0", cancellationToken);
    }

    private (Receipt Receipt, ScpiReply Reply) Accepted((Receipt Receipt, ScpiReply Reply) answer, string commands) =>
        answer.Receipt.Error switch
        {
            0 => answer,
            102 => throw new InvalidDataException("it keeps restarting"),
            103 => throw new DeviceException(Name, "it refused a pattern above its bias limit."),
            105 => throw new DeviceException(Name, "its list memory no longer holds what was uploaded."),
            var code => throw new DeviceException(
                Name,
                Invariant($"it refused \"{commands.Trim()}\" with error {code}.")
            ),
        };

    private void FeedWatchdog()
    {
        if (!Connection.TrySendOutOfTurn(Nothing))
        {
            // A failure shows at the next operation.
            PingAsync(CancellationToken.None)
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing)
                .GetAwaiter()
                .GetResult();
        }
    }
}
