using System.IO.Hashing;
using Hil.Core.Surfaces;
using Hil.Drivers.Connections;
using Hil.Drivers.Scpi;
using static System.FormattableString;

namespace Hil.Drivers.Controllers;

/// <summary>The list memory of a <see cref="SurfaceController"/>.</summary>
internal sealed class ControllerList(SurfaceController controller)
{
    private int _piece = int.MaxValue;

    public async Task<StoredList> UploadAsync(
        int first,
        IReadOnlyList<Pattern> patterns,
        CancellationToken cancellationToken
    )
    {
        var (packed, size) = (controller.Packing.Pack(patterns), controller.Packing.PatternBytes);
        // A second of the line at most, so that waiting for the receipt costs little, and a lost byte not too much.
        var most = Math.Max(1, controller.Options.Baud / 10 / size);
        for (var sent = 0; sent < patterns.Count;)
        {
            _piece = Math.Min(_piece, most);
            var operation = new Operation(
                "uploading a list",
                controller.Options.WireTime((long)Math.Min(_piece, patterns.Count - sent) * size)
            );
            sent += await controller.Connection.RunAsync(
                operation,
                async (wire, token) =>
                {
                    // Pieces shrink while they fail, and grow again while they arrive.
                    var (piece, count) = (_piece, Math.Min(_piece, patterns.Count - sent));
                    _piece = Math.Max(1, count / 4);
                    await controller.ExchangeAsync(
                        wire,
                        Invariant($"LIST:DATA {first + sent},"),
                        PatternPacking.Block(packed.AsSpan(sent * size, count * size)),
                        token
                    );
                    _piece = 2 * piece;
                    return count;
                },
                cancellationToken
            );
        }

        return new StoredList(first, patterns.Count, Crc32.HashToUInt32(packed));
    }

    /// <summary>Never repeated, since a second start would trigger the receiver again.</summary>
    public Task RunAsync(StoredList list, ListStepping stepping, CancellationToken cancellationToken)
    {
        controller.ForgetPattern();
        var commands =
            Invariant($"LIST:ABOR;STEP {(stepping.ByTimer ? "TIM" : "TRIG")};DWEL ")
            + Invariant($"{stepping.Dwell.TotalSeconds:F6};RUN {list.First},{list.Count},{list.Checksum}");
        return controller.SendAsync(
            new Operation("starting a list", controller.Capabilities.Ramp, Idempotent: false),
            commands,
            cancellationToken
        );
    }

    public Task<ListStatus> ReadStatusAsync(CancellationToken cancellationToken) =>
        controller.Connection.RunAsync(
            new Operation("following a list", 4 * controller.Capabilities.Ramp),
            async (wire, token) =>
            {
                var fields = ScpiText.Numbers(
                    (await controller.ExchangeAsync(wire, "LIST:STAT?", [], token)).Receipt.Answers,
                    4
                );
                return new ListStatus(fields[0] != 0, (int)fields[1], (int)fields[2], (int)fields[3]);
            },
            cancellationToken
        );

    public Task AbortAsync(CancellationToken cancellationToken) =>
        controller.SendAsync(
            new Operation("stopping a list", 4 * controller.Capabilities.Ramp),
            "LIST:ABOR",
            cancellationToken
        );
}
