using System.Numerics;
using Hil.Core.Surfaces;
using Hil.Drivers.Connections;
using Hil.Drivers.Controllers;
using Hil.Drivers.Receivers;

namespace Hil.Drivers.Sweeps;

/// <summary>Records how the reading moves after a change of pattern, by changing the controller's settling time.</summary>
internal sealed class StepRecorder(ISurfaceController controller, IReceiver receiver, ListRunner? lists, TimeProvider clock)
{
    public async Task<IReadOnlyList<StepSample>> RecordAsync(
        Pattern before,
        Pattern after,
        TimeSpan duration,
        int points,
        CancellationToken cancellationToken
    )
    {
        var usual = controller.Capabilities.Settling;
        var delays = Enumerable.Range(0, points).Select(i => ControllerSetup.WholeMicroseconds(duration.TotalSeconds * i / (points - 1))).ToArray();

        async Task PrepareAsync(TimeSpan delay)
        {
            await controller.SetSettlingAsync(duration > usual ? duration : usual, cancellationToken);
            await controller.ApplyAsync(before, cancellationToken);
            await controller.SetSettlingAsync(delay, cancellationToken);
        }

        Task<Complex[]> RunAsync(TimeSpan delay, Func<ListPace, ListPace> adjust) =>
            lists!.RepeatAsync(async () =>
            {
                await PrepareAsync(delay);
                return await lists.TryAsync([after], null, adjust(lists.Pace), cancellationToken);
            });

        try
        {
            if (lists is null)
            {
                await PrepareAsync(TimeSpan.Zero);
                return await PollAsync(after, delays, cancellationToken);
            }

            var readings = new List<Complex>();
            if (lists.Pace.Stepping.ByTimer)
            {
                // Phase holds only within a capture, so one long dwell is cut up.
                readings.AddRange(await RunAsync(TimeSpan.Zero, pace => pace with { Slices = delays }));
            }

            foreach (var delay in delays[readings.Count..])
            {
                readings.AddRange(await RunAsync(delay, pace => pace));
            }

            return [.. delays.Zip(readings, (delay, reading) => new StepSample(delay, reading))];
        }
        finally
        {
            // The driver keeps the value even if it cannot be sent now, and sends it before anything else.
            await controller.SetSettlingAsync(usual, cancellationToken).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private async Task<IReadOnlyList<StepSample>> PollAsync(Pattern after, TimeSpan[] delays, CancellationToken cancellationToken)
    {
        var samples = new List<StepSample>();
        // Timed from before the request, a delay is never understated.
        var start = clock.GetTimestamp();
        await controller.ApplyAsync(after, cancellationToken);
        foreach (var delay in delays)
        {
            await Timing.PauseAsync(delay - clock.GetElapsedTime(start), clock, cancellationToken);
            samples.Add(new StepSample(clock.GetElapsedTime(start), await receiver.ReadAsync(cancellationToken)));
        }

        return await controller.ConfirmAsync(cancellationToken)
            ? samples
            : throw new DeviceException(controller.Name, "it lost its pattern while the step response was recorded.");
    }
}
