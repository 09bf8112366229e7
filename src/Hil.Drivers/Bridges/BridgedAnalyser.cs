using System.Numerics;
using Hil.Core.Channels;
using Hil.Drivers.Connections;
using Hil.Drivers.Receivers;
using UnitsNet;

namespace Hil.Drivers.Bridges;

/// <summary>A network analyser behind a bridge: a source that also reads S21.</summary>
internal sealed class BridgedAnalyser(Connection connection, BridgeHandshake handshake, SafetyLimits limits)
    : BridgedSource(connection, handshake, limits),
        IReceiver
{
    private static readonly Power UsualPower = Power.FromMilliwatts(0.1);

    public ReceiverCapabilities Capabilities { get; } =
        new(Coherence.Throughout, HasSource: true, CanFollowList: false);

    public async Task ConfigureAsync(ReceiverSettings settings, CancellationToken cancellationToken)
    {
        var usual = Limits.SourcePower is { } limit && limit < UsualPower ? limit : UsualPower;
        await ConfigureAsync(settings.Frequency, settings.SourcePower ?? usual, cancellationToken)
            .ConfigureAwait(false);
        await SetOutputAsync(true, cancellationToken).ConfigureAwait(false);
    }

    public async Task<Complex> ReadAsync(CancellationToken cancellationToken)
    {
        if (!IsOn)
        {
            await SetOutputAsync(true, cancellationToken).ConfigureAwait(false);
        }

        var parts = await RunAsync(
                "taking a reading",
                (wire, token) => wire.CallAsync<double[]>("read", null, token),
                cancellationToken
            )
            .ConfigureAwait(false);
        return new Complex(parts[0], parts[1]);
    }
}
