using System.Numerics;
using Hil.Core.Channels;
using Hil.Core.Kernels;
using Hil.Drivers.Connections;
using Hil.Drivers.Receivers;

namespace Hil.Drivers.Bridges;

/// <summary>A receiver behind a bridge that gives a level in dBm or dBFS.</summary>
internal sealed class BridgedPowerReceiver(Connection connection, BridgeHandshake handshake)
    : BridgedDevice(connection, handshake),
        IReceiver
{
    private const double DbmOfAWatt = 30;

    private double? _hertz;

    public ReceiverCapabilities Capabilities =>
        new(Coherence.PowerOnly, HasSource: false, CanFollowList: false)
        {
            ReadsFullScale = Description.Unit == PowerUnit.Dbfs,
        };

    public Task ConfigureAsync(ReceiverSettings settings, CancellationToken cancellationToken)
    {
        _hertz = settings.Frequency.Hertz;
        return RunAsync("tuning it", RestoreAsync, cancellationToken);
    }

    public async Task<Complex> ReadAsync(CancellationToken cancellationToken)
    {
        if (_hertz is null)
        {
            throw new InvalidOperationException($"{Name} must be configured before its first reading.");
        }

        var level = await RunAsync(
                "taking a reading",
                (wire, token) => wire.CallAsync<double>("read", null, token),
                cancellationToken
            )
            .ConfigureAwait(false);
        var decibels = Capabilities.ReadsFullScale ? level : level - DbmOfAWatt;
        return Math.Pow(10, decibels / 20);
    }

    protected override Task RestoreAsync(Wire wire, CancellationToken cancellationToken) =>
        _hertz is { } hertz ? wire.CallAsync("tune", new { hertz }, cancellationToken) : Task.CompletedTask;
}
