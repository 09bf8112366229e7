using System.Numerics;
using Hil.Core.Channels;
using Hil.Drivers.Connections;
using Hil.Drivers.Scpi;

namespace Hil.Drivers.Receivers;

/// <summary>Drives any SCPI receiver as its profile says.</summary>
internal sealed class ProfileReceiver(Connection connection, SafetyLimits limits, ReceiverProfile profile)
    : ScpiReceiver(connection, limits)
{
    private const int MaxTraceBytes = 8 << 20;

    /// <summary>How long an instrument may go on saying "idle" after its trigger. It was chosen by judgement.</summary>
    private static readonly TimeSpan SlowestStart = TimeSpan.FromMilliseconds(200);

    private bool _isStateLoaded;

    public override ReceiverCapabilities Capabilities { get; } =
        new(
            profile.Unit == ReadingUnit.Complex ? Coherence.Throughout : Coherence.PowerOnly,
            profile.HasSource,
            CanFollowList: false
        );

    public override IReadOnlyCollection<string> AnalyserKeys => profile.AnalyserKeys();

    protected override string? ErrorQuery => profile.ErrorQuery;

    protected override async Task<TimeSpan> SetUpAsync(Wire wire, Tuning tuning, CancellationToken cancellationToken)
    {
        await LoadStateAsync(wire, cancellationToken).ConfigureAwait(false);
        var wasCorrected = await IsCorrectedAsync(wire, cancellationToken).ConfigureAwait(false);
        foreach (var step in profile.SetUp)
        {
            await Saved.SaveAsync(wire, step.Saves.Select(Fill), cancellationToken).ConfigureAwait(false);
            if (step.Command is { } command)
            {
                await SendAsync(wire, ReceiverProfile.Fill(command, Options.Analyser, tuning), cancellationToken)
                    .ConfigureAwait(false);
            }
        }

        if (profile.FrequencyQuery is { } query)
        {
            await wire.VerifyAsync(Fill(query), "frequency", tuning.Hertz, 1 + (tuning.Hertz * 1e-6), cancellationToken)
                .ConfigureAwait(false);
        }

        if (profile.HasSource)
        {
            var isCorrected = await IsCorrectedAsync(wire, cancellationToken).ConfigureAwait(false);
            Correction.Check(Report(wasCorrected, isCorrected));
        }

        var seconds = profile.SweepTimeQuery is { } time
            ? await wire.QueryNumberAsync(Fill(time), cancellationToken).ConfigureAwait(false)
            : 1 / tuning.Bandwidth;
        return Seconds(seconds) + (profile.BusyQuery is null ? TimeSpan.Zero : SlowestStart);
    }

    protected override async Task<Complex> ReadAsync(Wire wire, CancellationToken cancellationToken)
    {
        await SendAllAsync(wire, [.. profile.Trigger.Select(Fill)], cancellationToken).ConfigureAwait(false);
        if (profile.BusyQuery is { } busy)
        {
            await wire.PollSweepAsync(() => IsBusyAsync(wire, busy, cancellationToken), ReadingTime, cancellationToken)
                .ConfigureAwait(false);
        }
        else if (profile.Trigger.Length > 0)
        {
            await wire.QueryNumberAsync("*OPC?", cancellationToken).ConfigureAwait(false);
        }

        var reply = await FetchAsync(wire, cancellationToken).ConfigureAwait(false);
        var size = profile.Format == NumberFormat.Float32 ? sizeof(float) : sizeof(double);
        return Average(profile.Format == NumberFormat.Text ? reply.Numbers() : reply.Floats(size));
    }

    protected override Task SendAsync(Wire wire, string command, CancellationToken cancellationToken) =>
        SendAllAsync(wire, [command], cancellationToken);

    protected override Task StopAsync(Wire wire, CancellationToken cancellationToken) =>
        profile.Safe.Length > 0
            ? SendAllAsync(wire, [.. profile.Safe.Select(Fill)], cancellationToken)
            : PingAsync(wire, cancellationToken);

    private string Fill(string command) => ReceiverProfile.Fill(command, Options.Analyser);

    private async Task LoadStateAsync(Wire wire, CancellationToken cancellationToken)
    {
        if (_isStateLoaded)
        {
            return;
        }

        if (Options.Analyser.Preset)
        {
            await SendAllAsync(wire, [.. profile.Preset.Select(Fill)], cancellationToken).ConfigureAwait(false);
        }

        if (Options.Analyser.State is not null)
        {
            await SendAllAsync(wire, [.. profile.Recall.Select(Fill)], cancellationToken).ConfigureAwait(false);
        }

        _isStateLoaded = true;
    }

    private async Task<bool> IsBusyAsync(Wire wire, string query, CancellationToken cancellationToken)
    {
        var register = (int)await wire.QueryNumberAsync(Fill(query), cancellationToken).ConfigureAwait(false);
        return (register & profile.BusyMask) != 0;
    }

    private async Task<bool?> IsCorrectedAsync(Wire wire, CancellationToken cancellationToken) =>
        profile.CorrectionQuery is { } query
            ? await wire.QueryNumberAsync(Fill(query), cancellationToken).ConfigureAwait(false) != 0
            : null;

    private CorrectionReport Report(bool? wasCorrected, bool? isCorrected)
    {
        var measurement = AnalyserKeys.Contains("parameter") ? Options.Analyser.Parameter : "the trace of its profile";
        return isCorrected switch
        {
            null => new CorrectionReport(measurement, ErrorCorrection.Unknown),
            true => new CorrectionReport(measurement, ErrorCorrection.On, CorrectionReport.RangeUnknown),
            false => new CorrectionReport(measurement, ErrorCorrection.Off) { IsDropped = wasCorrected == true },
        };
    }

    // The flags are asked for with the data, so that they cost no round trip, and after it, since a fetch may measure.
    private async Task<ScpiReply> FetchAsync(Wire wire, CancellationToken cancellationToken)
    {
        if (profile.FlagsQuery is not { } flags)
        {
            return await wire.FetchAsync(Fill(profile.Fetch), MaxTraceBytes, cancellationToken).ConfigureAwait(false);
        }

        var separator = flags[0] is ':' or '*' ? ";" : ";:";
        var reply = await wire.FetchAsync(Fill(profile.Fetch + separator + flags), MaxTraceBytes, cancellationToken)
            .ConfigureAwait(false);
        var (data, register) = reply.SplitLast();
        RequireValid(profile.FlagsIn(ScpiText.Integer(register)));
        return data;
    }

    private async Task SendAllAsync(Wire wire, string[] commands, CancellationToken cancellationToken)
    {
        foreach (var command in commands)
        {
            await wire.WriteLineAsync(command, cancellationToken).ConfigureAwait(false);
        }

        if (ErrorQuery is not null && commands.Length > 0)
        {
            var errors = await wire.DrainErrorsAsync(ErrorQuery, cancellationToken).ConfigureAwait(false);
            wire.ThrowIfAny(errors, string.Join("; ", commands));
        }
    }

    /// <summary>
    /// One reading from a trace: the mean of its complex values, or the square root of its mean power in watts.
    /// </summary>
    private Complex Average(double[] values)
    {
        var sum = Complex.Zero;
        var count = 0;
        var width = profile.Unit == ReadingUnit.Complex ? 2 : 1;
        for (var i = profile.First; i + width <= values.Length && count < profile.Count; i += profile.Stride, count++)
        {
            sum += profile.Unit switch
            {
                ReadingUnit.Complex => new Complex(values[i], values[i + 1]),
                ReadingUnit.Dbm => Math.Pow(10, (values[i] - 30) / 10),
                _ => values[i],
            };
        }

        if (count == 0)
        {
            throw new InvalidDataException(FormattableString.Invariant($"the trace has only {values.Length} numbers"));
        }

        if (profile.Unit == ReadingUnit.Complex || !Complex.IsFinite(sum))
        {
            return sum / count;
        }

        // Near its noise floor a sensor's mean can be negative, which counts as no power.
        return Math.Sqrt(Math.Max(0, sum.Real / count));
    }
}
