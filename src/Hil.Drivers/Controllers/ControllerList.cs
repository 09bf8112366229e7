using System.IO.Hashing;
using System.Text;
using Hil.Core.Surfaces;
using Hil.Drivers.Connections;
using Hil.Drivers.Scpi;
using static System.FormattableString;

namespace Hil.Drivers.Controllers;

/// <summary>The list memory of a <see cref="SurfaceController"/>.</summary>
internal sealed class ControllerList(SurfaceController controller)
{
    private const string StatusQuery = ";STAT?";

    private int _piece = int.MaxValue;

    // Setting the board up has stopped any list of an earlier program.
    private bool _mayBeRunning;

    private int PatternBytes => controller.Packing.PatternBytes;

    // A second of the line at most, so that waiting for the receipt costs little, and a lost byte not too much.
    private int Piece => Math.Min(_piece, Math.Max(1, controller.Options.Baud / 10 / PatternBytes));

    public async Task<StoredList> UploadAsync(
        int first,
        IReadOnlyList<Pattern> patterns,
        CancellationToken cancellationToken
    )
    {
        var packed = controller.Packing.Pack(patterns);
        await StoreAsync(first, packed, "", cancellationToken).ConfigureAwait(false);
        return Describe(first, packed);
    }

    public async Task<(StoredList List, ListStatus Status)> UploadAndReadStatusAsync(
        int first,
        IReadOnlyList<Pattern> patterns,
        CancellationToken cancellationToken
    )
    {
        var packed = controller.Packing.Pack(patterns);
        var status = await StoreAsync(first, packed, StatusQuery, cancellationToken).ConfigureAwait(false);
        return (Describe(first, packed), status ?? await ReadStatusAsync(cancellationToken).ConfigureAwait(false));
    }

    public async Task UploadAndRunAsync(
        int first,
        IReadOnlyList<Pattern> patterns,
        int stored,
        ListStepping stepping,
        CancellationToken cancellationToken
    )
    {
        var packed = controller.Packing.Pack(patterns);
        var lastPiece = Math.Max(stored, patterns.Count - Piece);
        await StoreAsync(
                first + stored,
                packed.AsMemory((stored * PatternBytes)..(lastPiece * PatternBytes)),
                "",
                cancellationToken
            )
            .ConfigureAwait(false);

        // If the block is damaged, the board skips the rest of the message.
        byte[] rest =
        [
            .. PatternPacking.Block(packed.AsSpan(lastPiece * PatternBytes)),
            .. Encoding.ASCII.GetBytes(";" + RunCommands(Describe(first, packed), stepping)),
        ];
        await StartAsync(Invariant($"LIST:DATA {first + lastPiece},"), rest, cancellationToken).ConfigureAwait(false);
    }

    public Task RunAsync(StoredList list, ListStepping stepping, CancellationToken cancellationToken) =>
        StartAsync("LIST:" + RunCommands(list, stepping), [], cancellationToken);

    public Task<ListStatus> ReadStatusAsync(CancellationToken cancellationToken) =>
        controller.Connection.RunAsync(
            new Operation("following a list", 4 * controller.Capabilities.Ramp),
            async (wire, token) =>
                TakeStatus(
                    (await controller.ExchangeAsync(wire, "LIST:STAT?", [], token).ConfigureAwait(false)).Receipt
                ),
            cancellationToken
        );

    public async Task AbortAsync(CancellationToken cancellationToken)
    {
        if (_mayBeRunning)
        {
            var operation = new Operation("stopping a list", 4 * controller.Capabilities.Ramp);
            await controller.SendAsync(operation, "LIST:ABOR", cancellationToken).ConfigureAwait(false);
            _mayBeRunning = false;
        }
    }

    private static string RunCommands(StoredList list, ListStepping stepping) =>
        Invariant($"ABOR;STEP {(stepping.ByTimer ? "TIM" : "TRIG")};DWEL ")
        + Invariant($"{stepping.Dwell.TotalSeconds:F6};RUN {list.First},{list.Count},{list.Checksum}");

    private StoredList Describe(int first, byte[] packed) =>
        new(first, packed.Length / PatternBytes, Crc32.HashToUInt32(packed));

    // Never repeated, since a second start would trigger the receiver again.
    private async Task StartAsync(string commands, byte[] rest, CancellationToken cancellationToken)
    {
        controller.ForgetPattern();
        _mayBeRunning = true;
        var duration = controller.Capabilities.Ramp + controller.Options.WireTime(rest.Length);
        await controller
            .Connection.RunAsync(
                new Operation("starting a list", duration, Idempotent: false),
                (wire, token) => controller.ExchangeAsync(wire, commands, rest, token),
                cancellationToken
            )
            .ConfigureAwait(false);
    }

    /// <param name="query">Follows each piece: <see cref="StatusQuery"/>, or nothing.</param>
    /// <returns>The last status that was asked for.</returns>
    private async Task<ListStatus?> StoreAsync(
        int first,
        ReadOnlyMemory<byte> packed,
        string query,
        CancellationToken cancellationToken
    )
    {
        ListStatus? status = null;
        async Task SendPieceAsync(Wire wire, CancellationToken token)
        {
            // Pieces shrink while they fail, and grow again while they arrive.
            var allowed = Piece;
            var count = Math.Min(allowed, packed.Length / PatternBytes);
            _piece = Math.Max(1, count / 4);
            byte[] rest =
            [
                .. PatternPacking.Block(packed.Span[..(count * PatternBytes)]),
                .. Encoding.ASCII.GetBytes(query),
            ];
            var (receipt, _) = await controller
                .ExchangeAsync(wire, Invariant($"LIST:DATA {first},"), rest, token)
                .ConfigureAwait(false);
            status = query == StatusQuery ? TakeStatus(receipt) : null;
            _piece = 2 * allowed;
            first += count;
            packed = packed[(count * PatternBytes)..];
        }

        while (!packed.IsEmpty)
        {
            var duration = controller.Options.WireTime(Math.Min((long)Piece * PatternBytes, packed.Length));
            await controller
                .Connection.RunAsync(new Operation("uploading a list", duration), SendPieceAsync, cancellationToken)
                .ConfigureAwait(false);
        }

        return status;
    }

    private ListStatus TakeStatus(Receipt receipt)
    {
        var fields = ScpiText.Numbers(receipt.Answers, 4);
        _mayBeRunning = fields[0] != 0;
        return new ListStatus(_mayBeRunning, (int)fields[1], (int)fields[2], (int)fields[3]);
    }
}
