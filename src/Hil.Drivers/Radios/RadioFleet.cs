using System.Numerics;
using Hil.Core.Pilots;
using Hil.Drivers.Bridges;
using Hil.Drivers.Connections;
using Hil.Drivers.Fleets;
using Hil.Drivers.Receivers;

namespace Hil.Drivers.Radios;

/// <summary>
/// A software radio that sends the UAVs' pilots. Output s sends stream s of the <see cref="PilotFrame"/>, and all are
/// at one level.
/// </summary>
internal sealed class RadioFleet(Connection connection, BridgeHandshake handshake, SafetyLimits limits)
    : RadioTransmitter(connection, handshake, limits),
        IPilotFleet
{
    /// <summary>Which antennas share a UAV is for the bench file to say.</summary>
    public int UavCount => StreamCount;

    public int StreamCount => Description.Channels;

    protected override IReadOnlyList<Complex[]> Waveforms =>
        field ??= [.. Enumerable.Range(0, StreamCount).Select(new PilotFrame(StreamCount).Waveform)];

    protected override double TuningOffset => 0;

    protected override double HalfWidth => PilotFrame.OccupiedShare / 2;

    public override void Check(ReceiverSettings settings)
    {
        RequireRate(settings);
        base.Check(settings);
    }

    public void Configure(ReceiverSettings settings)
    {
        RequireRate(settings);
        SetTransmission(settings.Frequency, PowerOf(settings));
    }

    public Task SetTimeAsync(TimeSpan time, CancellationToken cancellationToken) => Task.CompletedTask;

    public Task<int> CountRestartsAsync(CancellationToken cancellationToken) =>
        RunAsync(
            "checking that it sends",
            async (wire, token) =>
            {
                await PingAsync(wire, token).ConfigureAwait(false);
                return Restarts;
            },
            cancellationToken
        );
}
