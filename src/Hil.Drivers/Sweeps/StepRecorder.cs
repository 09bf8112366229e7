using System.Numerics;
using Hil.Core.Surfaces;
using Hil.Drivers.Connections;
using Hil.Drivers.Controllers;
using Hil.Drivers.Receivers;

namespace Hil.Drivers.Sweeps;

/// <summary>
/// Records the step response of a surface: how the reading moves after a change of pattern. With lists it sets each
/// delay as the controller's settling time, and without them it polls the receiver.
/// </summary>
internal sealed class StepRecorder(
    ISurfaceController controller,
    IReceiver receiver,
    ListRunner? lists,
    TimeProvider clock
)
{
    public async Task<IReadOnlyList<StepSample>> RecordAsync(
        Pattern before,
        Pattern after,
        TimeSpan duration,
        int points,
        CancellationToken cancellationToken
    )
    {
        var usualSettling = controller.Capabilities.Settling;
        var delays = Enumerable
            .Range(0, points)
            .Select(i => ControllerSetup.WholeMicroseconds(duration.TotalSeconds * i / (points - 1)))
            .ToArray();

        async Task PrepareAsync(TimeSpan delay)
        {
            await controller
                .SetSettlingAsync(duration > usualSettling ? duration : usualSettling, cancellationToken)
                .ConfigureAwait(false);
            await controller.ApplyAsync(before, cancellationToken).ConfigureAwait(false);
            await controller.SetSettlingAsync(delay, cancellationToken).ConfigureAwait(false);
        }

        Task<Complex[]> MeasureAtAsync(TimeSpan delay, Func<ListPace, ListPace> adjust) =>
            lists!.RepeatAsync(async () =>
            {
                await PrepareAsync(delay).ConfigureAwait(false);
                return await lists
                    .TryMeasureAsync([after], null, adjust(lists.Pace), cancellationToken)
                    .ConfigureAwait(false);
            });

        try
        {
            if (lists is null)
            {
                await PrepareAsync(TimeSpan.Zero).ConfigureAwait(false);
                return await PollAsync(after, delays, cancellationToken).ConfigureAwait(false);
            }

            var readings = new List<Complex>();
            if (lists.Pace.Stepping.ByTimer)
            {
                // Phase holds only within a capture, so one long dwell is cut up.
                var slices = await MeasureAtAsync(TimeSpan.Zero, pace => pace with { Slices = delays })
                    .ConfigureAwait(false);
                readings.AddRange(slices);
            }

            foreach (var delay in delays[readings.Count..])
            {
                readings.AddRange(await MeasureAtAsync(delay, pace => pace).ConfigureAwait(false));
            }

            return [.. delays.Zip(readings, (delay, reading) => new StepSample(delay, reading))];
        }
        finally
        {
            // The driver keeps the value even if it cannot be sent now, and sends it before anything else.
            await controller
                .SetSettlingAsync(usualSettling, cancellationToken)
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private async Task<IReadOnlyList<StepSample>> PollAsync(
        Pattern after,
        TimeSpan[] delays,
        CancellationToken cancellationToken
    )
    {
        var samples = new List<StepSample>();
        // Timed from before the request, a delay is never understated.
        var start = clock.GetTimestamp();
        await controller.ApplyAsync(after, cancellationToken).ConfigureAwait(false);
        foreach (var delay in delays)
        {
            await Timing
                .PauseAsync(delay - clock.GetElapsedTime(start), clock, cancellationToken)
                .ConfigureAwait(false);
            var elapsed = clock.GetElapsedTime(start);
            var reading = await receiver.ReadAsync(cancellationToken).ConfigureAwait(false);
            samples.Add(new StepSample(elapsed, reading));
        }

        if (await controller.ConfirmAsync(cancellationToken).ConfigureAwait(false))
        {
            return samples;
        }

        throw new DeviceException(controller.Name, "it lost its pattern while the step response was recorded.");
    }
}
