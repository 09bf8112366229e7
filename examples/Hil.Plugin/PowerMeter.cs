using System.Globalization;
using System.Numerics;
using Hil.Core.Channels;
using Hil.Drivers;
using Hil.Drivers.Receivers;
using Hil.Drivers.Scpi;
using static System.FormattableString;

namespace Hil.Plugin;

/// <summary>A SCPI power sensor behind an attenuator of <paramref name="offsetDb"/>.</summary>
internal sealed class PowerMeter(string name, ScpiSession session, double offsetDb) : IReceiver
{
    public string Name => name;

    public DeviceIdentity Identity { get; } = new("Example", "Power meter", "0", "1");

    public ReceiverCapabilities Capabilities { get; } =
        new(Coherence.PowerOnly, HasSource: false, CanFollowList: false);

    public Task ConfigureAsync(ReceiverSettings settings, CancellationToken cancellationToken) =>
        session.SendAsync(Invariant($"INIT:CONT OFF;:SENS:FREQ {settings.Frequency.Hertz}"), cancellationToken);

    public async Task<Complex> ReadAsync(CancellationToken cancellationToken)
    {
        var reply = await session.SendAsync("INIT:IMM;*WAI;:FETC?", cancellationToken);
        if (!double.TryParse(reply?.Split(',')[0], CultureInfo.InvariantCulture, out var watts))
        {
            throw new DeviceException(name, $"it answered {reply}, which is no power.");
        }

        // A reading is the root of the power in watts. Near the noise floor a sensor may report less than none.
        return Math.Sqrt(Math.Max(0, watts) * Math.Pow(10, offsetDb / 10));
    }

    public Task PingAsync(CancellationToken cancellationToken) => session.SendAsync("*OPC?", cancellationToken);

    public Task MakeSafeAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public ValueTask DisposeAsync() => session.DisposeAsync();
}
