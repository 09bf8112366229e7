using System.Numerics;
using Hil.Core.Channels;
using Hil.Drivers.Connections;
using Hil.Drivers.Scpi;

namespace Hil.Drivers.Receivers;

/// <summary>Drives any SCPI receiver as its profile says.</summary>
internal sealed class ProfileReceiver(Connection connection, SafetyLimits limits, ReceiverProfile profile) : ScpiReceiver(connection, limits)
{
    private const int MaxTrace = 8 << 20;
    private static readonly TimeSpan SlowestStart = TimeSpan.FromMilliseconds(200);

    public override ReceiverCapabilities Capabilities { get; } =
        new(profile.Unit == ReadingUnit.Complex ? Coherence.Throughout : Coherence.PowerOnly, profile.HasSource, CanFollowList: false);

    protected override string? ErrorQuery => profile.ErrorQuery;

    protected override async Task<TimeSpan> SetUpAsync(Wire wire, Tuning tuning, CancellationToken cancellationToken)
    {
        foreach (var command in profile.SetUp)
        {
            await SendAsync(wire, [ReceiverProfile.Fill(command, tuning)], cancellationToken);
        }

        if (profile.FrequencyQuery is { } query)
        {
            await wire.VerifyAsync(query, "frequency", tuning.Hertz, 1 + (tuning.Hertz * 1e-6), cancellationToken);
        }

        return Seconds(profile.SweepTimeQuery is null ? 1 / tuning.Bandwidth : await wire.QueryNumberAsync(profile.SweepTimeQuery, cancellationToken))
            + (profile.BusyQuery is null ? TimeSpan.Zero : SlowestStart);
    }

    protected override async Task<Complex> ReadAsync(Wire wire, CancellationToken cancellationToken)
    {
        await SendAsync(wire, profile.Trigger, cancellationToken);
        if (profile.BusyQuery is { } busy)
        {
            await wire.PollSweepAsync(
                async () => ((int)await wire.QueryNumberAsync(busy, cancellationToken) & profile.BusyMask) != 0,
                ReadingTime,
                cancellationToken
            );
        }
        else if (profile.Trigger.Length > 0)
        {
            await wire.QueryNumberAsync("*OPC?", cancellationToken);
        }

        var reply = await wire.FetchAsync(profile.Fetch, MaxTrace, cancellationToken);
        return Average(profile.Format == NumberFormat.Text ? reply.Numbers() : reply.Floats(profile.Format == NumberFormat.Float32 ? 4 : 8));
    }

    protected override Task StopAsync(Wire wire, CancellationToken cancellationToken) =>
        profile.Safe.Length > 0 ? SendAsync(wire, profile.Safe, cancellationToken) : PingAsync(wire, cancellationToken);

    private async Task SendAsync(Wire wire, string[] commands, CancellationToken cancellationToken)
    {
        foreach (var command in commands)
        {
            await wire.WriteLineAsync(command, cancellationToken);
        }

        if (ErrorQuery is not null && commands.Length > 0)
        {
            wire.ThrowIfAny(await wire.DrainErrorsAsync(ErrorQuery, cancellationToken), string.Join("; ", commands));
        }
    }

    // Powers are averaged in watts. Near its noise floor a sensor's mean can be negative, which counts as no power.
    private Complex Average(double[] values)
    {
        var (sum, count, width) = (Complex.Zero, 0, profile.Unit == ReadingUnit.Complex ? 2 : 1);
        for (var i = profile.First; i + width <= values.Length && count < profile.Count; i += profile.Stride, count++)
        {
            sum += profile.Unit switch
            {
                ReadingUnit.Complex => new Complex(values[i], values[i + 1]),
                ReadingUnit.Dbm => Math.Pow(10, (values[i] - 30) / 10),
                _ => values[i],
            };
        }

        return count == 0 ? throw new InvalidDataException(FormattableString.Invariant($"the trace has only {values.Length} numbers"))
            : profile.Unit == ReadingUnit.Complex || !Complex.IsFinite(sum) ? sum / count
            : Math.Sqrt(Math.Max(0, sum.Real / count));
    }
}
