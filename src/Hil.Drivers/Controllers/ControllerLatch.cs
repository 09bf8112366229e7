using Hil.Core.Surfaces;
using Hil.Drivers.Connections;

namespace Hil.Drivers.Controllers;

/// <summary>
/// Latches the patterns of a <see cref="SurfaceController"/>, and tells from its receipts whether they stayed on.
/// </summary>
internal sealed class ControllerLatch(SurfaceController controller)
{
    private volatile Pattern? _pattern;

    // What a receipt must show if nothing has happened since the last latch.
    private Receipt? _expected;

    // The connection's count of handshakes at the first latch that has no receipt of its own; null if there is none.
    private int? _unconfirmedSince;

    /// <summary>The pattern to put back after a reset.</summary>
    public Pattern? Pattern => _pattern;

    /// <summary>What is latched is about to change, and is not to be put back after a reset.</summary>
    public void Forget()
    {
        _pattern = null;
        _expected = null;
        _unconfirmedSince = null;
    }

    /// <summary>Latches a pattern, and tells whether the one before had stayed on until now.</summary>
    public Task<bool> ConfirmAndApplyAsync(Pattern pattern, CancellationToken cancellationToken)
    {
        var before = _expected;
        var since = _unconfirmedSince;
        Forget();
        return controller.Connection.RunAsync(
            new Operation("applying a pattern", controller.ChangeTime),
            async (wire, token) =>
            {
                var (now, _) = await controller
                    .ExchangeAsync(wire, "PATT ", controller.BlockOf(pattern), token)
                    .ConfigureAwait(false);
                _expected = now;
                _pattern = pattern;
                var isOnlyChange = before is not null && now.Boots == before.Boots && now.Latches == before.Latches + 1;
                return isOnlyChange && StayedInStep(since);
            },
            cancellationToken
        );
    }

    /// <summary>Latches a pattern with a bare acknowledgement in the place of a receipt. False if it failed.</summary>
    /// <remarks>
    /// The block has its own CRC, and after any error the board skips the query. What a bare 1 cannot show, the count
    /// of latches in the next receipt does.
    /// </remarks>
    public async Task<bool> TryApplyUnconfirmedAsync(Pattern pattern, CancellationToken cancellationToken)
    {
        var before = _expected;
        var since = _unconfirmedSince ?? controller.Connection.HandshakeCount;
        Forget();
        if (before is null)
        {
            return false;
        }

        async Task LatchAsync(Wire wire, CancellationToken token)
        {
            byte[] message =
            [
                .. SurfaceController.WithBootCheck(before.Boots, "PATT ", controller.BlockOf(pattern)),
                .. ";*OPC?\n"u8,
            ];
            await wire.WriteAsync(message, token).ConfigureAwait(false);
            if (await wire.ReadLineAsync(token).ConfigureAwait(false) != "1")
            {
                throw new InvalidDataException("an acknowledgement was damaged on the way");
            }
        }

        try
        {
            var operation = new Operation("applying a pattern", controller.ChangeTime, Idempotent: false);
            await controller.Connection.RunAsync(operation, LatchAsync, cancellationToken).ConfigureAwait(false);
        }
        catch (DeviceException)
        {
            return false;
        }

        _expected = before with { Latches = before.Latches + 1 };
        _pattern = pattern;
        _unconfirmedSince = since;
        return true;
    }

    /// <summary>Whether the board has neither restarted nor latched anything else since the last pattern.</summary>
    public async Task<bool> ConfirmAsync(CancellationToken cancellationToken)
    {
        var now = await controller
            .SendAsync(new Operation("confirming the pattern"), "*WAI", cancellationToken)
            .ConfigureAwait(false);
        var isUnchanged = _expected is { } expected && now.Boots == expected.Boots && now.Latches == expected.Latches;
        return isUnchanged && StayedInStep(_unconfirmedSince);
    }

    // A stray acknowledgement would have let readings begin too early. It shows as a receipt that has to be asked for
    // again, after a handshake.
    private bool StayedInStep(int? since) => since is null || since == controller.Connection.HandshakeCount;
}
