using System.IO.Hashing;
using System.Text;
using Hil.Core.Surfaces;
using Hil.Drivers.Connections;
using Hil.Drivers.Scpi;
using static System.FormattableString;

namespace Hil.Drivers.Controllers;

/// <summary>
/// Uploads patterns to the list memory of a <see cref="SurfaceController"/>, in chunks that suit the line, and starts,
/// follows and stops its lists.
/// </summary>
internal sealed class ControllerListMemory(SurfaceController controller)
{
    private const string StatusQuery = ";STAT?";
    private const int BitsPerSerialByte = 10;
    private const int ShrinkFactor = 4;
    private const int GrowthFactor = 2;

    // In patterns. It shrinks while chunks fail, and grows again while they arrive.
    private int _chunkLimit = int.MaxValue;

    // Setting the board up has stopped any list of an earlier program.
    private bool _mayBeRunning;

    // A board cannot listen while it ramps, so a reply may be some ramps late.
    private TimeSpan RampAllowance => 4 * controller.Capabilities.Ramp;

    private int PatternBytes => controller.Packing.PatternBytes;

    // A second of the line at most, so that waiting for the receipt costs little, and a lost byte not too much.
    private int ChunkSize =>
        Math.Min(_chunkLimit, Math.Max(1, controller.Options.Baud / BitsPerSerialByte / PatternBytes));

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

    /// <summary>
    /// Uploads the patterns after the first <paramref name="stored"/>. The last chunk goes in the message that starts
    /// the list.
    /// </summary>
    public async Task UploadAndRunAsync(
        int first,
        IReadOnlyList<Pattern> patterns,
        int stored,
        ListStepping stepping,
        CancellationToken cancellationToken
    )
    {
        var packed = controller.Packing.Pack(patterns);
        var lastChunkStart = Math.Max(stored, patterns.Count - ChunkSize);
        var middle = packed.AsMemory((stored * PatternBytes)..(lastChunkStart * PatternBytes));
        await StoreAsync(first + stored, middle, "", cancellationToken).ConfigureAwait(false);

        // If the block is damaged, the board skips the rest of the message.
        byte[] rest =
        [
            .. PatternPacking.Block(packed.AsSpan(lastChunkStart * PatternBytes)),
            .. Encoding.ASCII.GetBytes(";" + RunCommands(Describe(first, packed), stepping)),
        ];
        await StartAsync(Invariant($"LIST:DATA {first + lastChunkStart},"), rest, cancellationToken)
            .ConfigureAwait(false);
    }

    public Task RunAsync(StoredList list, ListStepping stepping, CancellationToken cancellationToken) =>
        StartAsync("LIST:" + RunCommands(list, stepping), [], cancellationToken);

    public Task<ListStatus> ReadStatusAsync(CancellationToken cancellationToken) =>
        controller.Connection.RunAsync(
            new Operation("following a list", RampAllowance),
            async (wire, token) =>
            {
                var (receipt, _) = await controller.ExchangeAsync(wire, "LIST:STAT?", [], token).ConfigureAwait(false);
                return TakeStatus(receipt);
            },
            cancellationToken
        );

    public async Task AbortAsync(CancellationToken cancellationToken)
    {
        if (_mayBeRunning)
        {
            var operation = new Operation("stopping a list", RampAllowance);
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

    /// <summary>Uploads packed patterns chunk by chunk, from the place <paramref name="first"/> on.</summary>
    /// <param name="query">Follows each chunk: <see cref="StatusQuery"/>, or nothing.</param>
    /// <returns>The last status that was asked for.</returns>
    private async Task<ListStatus?> StoreAsync(
        int first,
        ReadOnlyMemory<byte> packed,
        string query,
        CancellationToken cancellationToken
    )
    {
        ListStatus? status = null;
        async Task SendChunkAsync(Wire wire, CancellationToken token)
        {
            // The size is cut before sending, so that it stays cut if this attempt fails.
            var allowed = ChunkSize;
            var count = Math.Min(allowed, packed.Length / PatternBytes);
            _chunkLimit = Math.Max(1, count / ShrinkFactor);
            byte[] rest =
            [
                .. PatternPacking.Block(packed.Span[..(count * PatternBytes)]),
                .. Encoding.ASCII.GetBytes(query),
            ];
            var (receipt, _) = await controller
                .ExchangeAsync(wire, Invariant($"LIST:DATA {first},"), rest, token)
                .ConfigureAwait(false);
            status = query == StatusQuery ? TakeStatus(receipt) : null;
            _chunkLimit = GrowthFactor * allowed;
            first += count;
            packed = packed[(count * PatternBytes)..];
        }

        while (!packed.IsEmpty)
        {
            var duration = controller.Options.WireTime(Math.Min((long)ChunkSize * PatternBytes, packed.Length));
            await controller
                .Connection.RunAsync(new Operation("uploading a list", duration), SendChunkAsync, cancellationToken)
                .ConfigureAwait(false);
        }

        return status;
    }

    private ListStatus TakeStatus(Receipt receipt)
    {
        var fields = ScpiText.Numbers(receipt.Answers, 4);
        _mayBeRunning = fields[0] != 0;
        return new ListStatus(_mayBeRunning, Steps: (int)fields[1], Answers: (int)fields[2], Strays: (int)fields[3]);
    }
}
