using Hil.Association.Learning;
using Hil.Bench.Calibrating;
using Hil.Bench.Running;
using Hil.Bench.Soundings;
using Hil.Bench.Stations;
using Hil.Bench.Store;
using Hil.Core.Channels;
using Hil.Core.Input;
using Hil.Core.Pilots;
using Hil.Core.Scenarios;
using Hil.Core.Surfaces;
using Hil.Drivers;
using Hil.Drivers.Fleets;
using Hil.Drivers.Radios;
using Hil.Drivers.Receivers;
using static System.FormattableString;

namespace Hil.Bench.Flights;

/// <summary>
/// The association loop over the whole flight, from the first interval that the run has not committed.
/// </summary>
internal sealed class FlightLoop(RunContext context)
{
    /// <summary>Refuses, before anything is switched on, a bench that cannot sound every stream.</summary>
    public static void RequirePossible(BenchSession session, RunSettings settings)
    {
        var plan = IntervalPlanner.FlightPlanOf(session.Bench, settings);
        var streams = new StreamLayout(plan.Uavs).StreamCount;
        foreach (var station in session.Stations)
        {
            RequireFieldPossible(station, settings);
            RequireScale(station);
            if (station.Spec.IsStandIn)
            {
                if (session.Bench.Scenario.Channel is { } channel)
                {
                    throw new InputException(
                        $"{session.Bench.Source}: a stand-in is turned to one direction "
                            + "for each stream, so it cannot play "
                            + $"{channel.Description}; leave out [channel] or stand_in."
                    );
                }

                station.RequireCalibrationPort();
                var times = Enumerable
                    .Range(0, plan.Intervals)
                    .Select(plan.StartOf)
                    .SelectMany(time => new[] { time, time + IntervalPlanner.SingleDataDelay(settings.Hold) })
                    .Distinct();
                station.RequireReach(
                    times
                        .Select(time => HallChannel.At(plan, time))
                        .SelectMany(channel => station.Spec.Aps.SelectMany(ap => ToneSounder.DirectionsAt(channel, ap)))
                        .Append(Direction.Broadside)
                );
            }
            else if (station.Switch is { } path && station.Spec.StreamPorts.Max() >= path.PortCount)
            {
                throw new InputException(
                    Invariant($"{path.Name}: the {streams} streams need port {station.Spec.StreamPorts.Max()}, ")
                        + Invariant(
                            $"and this switch has ports 0 to {path.PortCount - 1}; use fewer antennas, or stand_in."
                        )
                );
            }
            else if (station.Switch is null && station.Receiver is not IIqReceiver)
            {
                throw new InputException(
                    $"{station.Receiver.Name}: it cannot capture pilots, so it sounds the streams "
                        + "one by one; give this AP a switch, or set stand_in = true in [devices]."
                );
            }
            else if (HearsPilots(station))
            {
                session.Bench.RequirePilotsFit();
            }
        }
    }

    public async Task RunAsync(CancellationToken cancellationToken)
    {
        var settings = context.Settings;
        var fleet = context.Session.Fleet;
        var clock = context.Journal.Clock;
        var plan = IntervalPlanner.FlightPlanOf(context.Bench, settings);
        var frame = context.Session.Stations.Any(HearsPilots)
            ? new PilotFrame(new StreamLayout(plan.Uavs).StreamCount)
            : null;
        var sounders = context.Session.Stations.ToDictionary(
            station => station,
            ISounder (station) =>
                HearsPilots(station)
                    ? new PilotSounder(
                        context,
                        station,
                        frame!,
                        canSilence: fleet is not null && station.Spec.IsSimulated == context.Bench.Fleet!.IsSimulated
                    )
                    : new ToneSounder(context, station, plan)
        );
        await context
            .ForEachAsync(
                context.Active,
                (station, token) => PrepareAsync(station, sounders[station], token),
                cancellationToken
            )
            .ConfigureAwait(false);

        var main = new IntervalPass(context, sounders, frame, comparison: false);
        var comparison =
            settings.Compare && context.Run.CalibratedAps().Count > 0
                ? new IntervalPass(context, sounders, frame, comparison: true)
                : null;
        (fleet as IPilotFleet)?.Configure(context.Bench.Receiver);
        await (fleet?.SetOutputAsync(frame is not null, cancellationToken) ?? Task.CompletedTask).ConfigureAwait(false);
        await context
            .ForEachAsync(
                context.Active,
                (station, token) => LagCheck.RequirePromptAsync(station, sounders[station], token),
                cancellationToken
            )
            .ConfigureAwait(false);
        if (HallWarnings.BehindSurfaces(plan) is { } behind)
        {
            context.Note(behind, warning: true);
        }

        var first = context.Run.IntervalCount();
        var start = clock.GetTimestamp();
        for (var interval = first; interval < plan.Intervals; interval++)
        {
            if (
                settings.RealTime
                && plan.StartOf(interval) - plan.StartOf(first) - clock.GetElapsedTime(start) is { Ticks: > 0 } early
            )
            {
                await Task.Delay(early, clock, cancellationToken).ConfigureAwait(false);
            }

            var (result, patterns) = await main.RunAsync(interval, interval == first, cancellationToken)
                .ConfigureAwait(false);
            if (comparison is not null)
            {
                result = result with
                {
                    Uncalibrated = (
                        await comparison.RunAsync(interval, interval == first, cancellationToken).ConfigureAwait(false)
                    ).Result with
                    {
                        Scores = [],
                        Findings = [],
                    },
                };
            }

            context.Journal.Add(result);
            context.Report(new IntervalCompleted(context.Run.Id, result, patterns));
        }
    }

    private static void RequireFieldPossible(Station station, RunSettings settings)
    {
        if (
            settings.Basis == DesignBasis.Field
            && !HearsPilots(station)
            && station.Receiver.Capabilities.Coherence != Coherence.Throughout
        )
        {
            throw new InputException(
                $"{station.Receiver.Name}: it measures no phase, so no field can be learnt; design on "
                    + "plan or statistics."
            );
        }
    }

    /// <summary>Tones through a switch are set against the scenario's noise, which takes true transmissions.</summary>
    private static void RequireScale(Station station)
    {
        if (station.Spec.IsStandIn || station.Switch is null)
        {
            return;
        }

        var receiver = station.Receiver.Capabilities;
        IDevice? unscaled = receiver.ReadsFullScale ? station.Receiver : null;
        if (!receiver.HasSource && station.Source is IRadio { HasScale: false } radio)
        {
            unscaled ??= radio;
        }

        if (unscaled is not null)
        {
            throw new InputException(
                $"{unscaled.Name}: its levels are in dBFS, and tones through a switch must be in dBm to give a rate; "
                    + "give it a scale, or leave the switch out and send pilots."
            );
        }
    }

    private static bool HearsPilots(Station station) =>
        station is { Receiver: IIqReceiver, Switch: null, Spec.IsStandIn: false };

    private async Task PrepareAsync(Station station, ISounder sounder, CancellationToken cancellationToken)
    {
        var name = station.Spec.Name;
        if (!sounder.HasPhase)
        {
            context.Note(
                $"{name} measures power only. It scores and associates, but "
                    + "the joint rate of the UAVs cannot be measured while it serves.",
                warning: true
            );
        }
        else if (!HearsPilots(station))
        {
            context.Note($"{name} sounds the streams with a tone, so its noise is the scenario's and there is no EVM.");
        }

        if (context.Settings.Locate)
        {
            var captures = context.Settings.LocatingCaptures(
                context.Bench.Scenario,
                sounder.HasPhase,
                !station.Spec.IsStandIn
            );
            context.Note(
                Invariant($"Finding the directions costs {captures} more captures at each AP in each interval.")
            );
        }

        if (!station.Spec.IsStandIn)
        {
            // The hall's geometry holds for a surface at rest, wherever a calibration left it.
            await station.TurnToAsync(Direction.Broadside, cancellationToken).ConfigureAwait(false);
        }

        var calibration = context.UseCalibration(station);

        await Settling.RestoreAsync(station, calibration, cancellationToken).ConfigureAwait(false);
        var stored = context.Run.ChunkAt(
            new ChunkKey(station.Spec.IsStandIn ? Phase.RangeGain : Phase.Noise, station.Spec.Ap, 0)
        );
        if (
            stored is null
            && await sounder.MeasureBaselineAsync(cancellationToken).ConfigureAwait(false) is { } baseline
        )
        {
            context.Journal.Add(baseline);
        }
    }
}
