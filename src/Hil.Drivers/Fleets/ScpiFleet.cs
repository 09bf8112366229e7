using Hil.Core.Input;
using Hil.Drivers.Connections;
using Hil.Drivers.Scpi;
using static System.FormattableString;

namespace Hil.Drivers.Fleets;

/// <summary>The driver for the fleet commands of docs/instruments.md.</summary>
internal sealed class ScpiFleet(Connection connection, int uavs, int streams) : ScpiInstrument(connection), IFleet
{
    public const string DriverName = "hil-fleet";

    private TimeSpan _time;
    private volatile bool _enabled;

    public int UavCount => uavs;

    public int StreamCount => streams;

    public static Task<ScpiFleet> OpenAsync(DeviceOptions options, CancellationToken cancellationToken)
    {
        async Task<ScpiFleet> CreateAsync(Connection connection)
        {
            var counts = await connection
                .RunAsync(new Operation("asking for its UAVs"), ReadCountsAsync, cancellationToken)
                .ConfigureAwait(false);
            return new ScpiFleet(connection, uavs: (int)counts[0], streams: (int)counts[1]);
        }

        return OpenAsync(options, ScpiClient.Handshake, CreateAsync, cancellationToken);
    }

    public Task SetTimeAsync(TimeSpan time, CancellationToken cancellationToken)
    {
        if (time < TimeSpan.Zero)
        {
            throw new InputException(
                Invariant($"{Name}: the flight time is {time.TotalSeconds} s; it must not be negative.")
            );
        }

        _time = time;
        return Connection.RunAsync(new Operation("setting the flight time"), SendStateAsync, cancellationToken);
    }

    public Task SetOutputAsync(bool enabled, CancellationToken cancellationToken)
    {
        _enabled = enabled;
        return Connection.RunAsync(new Operation("switching its output"), SendStateAsync, cancellationToken);
    }

    public override Task MakeSafeAsync(CancellationToken cancellationToken) => SetOutputAsync(false, cancellationToken);

    protected override async Task RestoreAsync(Wire wire, CancellationToken cancellationToken)
    {
        await base.RestoreAsync(wire, cancellationToken).ConfigureAwait(false);
        await SendStateAsync(wire, cancellationToken).ConfigureAwait(false);
    }

    private static async Task<double[]> ReadCountsAsync(Wire wire, CancellationToken cancellationToken)
    {
        var reply = await wire.QueryAsync("FLE:COUN?", cancellationToken).ConfigureAwait(false);
        return ScpiText.Numbers(reply, count: 2);
    }

    private Task SendStateAsync(Wire wire, CancellationToken cancellationToken)
    {
        // A guardian may only switch it off, and leaves the flight time alone.
        var time = Options.GuardedIdentity is null ? Invariant($"FLE:TIME {_time.TotalSeconds};:") : "";
        return wire.SendAndWaitAsync($"{time}OUTP {(_enabled ? "ON" : "OFF")}", cancellationToken);
    }
}
