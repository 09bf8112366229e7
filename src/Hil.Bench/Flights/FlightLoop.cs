using Hil.Bench.Calibrating;
using Hil.Bench.Running;
using Hil.Bench.Soundings;
using Hil.Bench.Stations;
using Hil.Bench.Store;
using Hil.Core.Channels;
using Hil.Core.Pilots;
using Hil.Core.Scenarios;
using Hil.Core.Surfaces;
using Hil.Drivers.Fleets;
using static System.FormattableString;

namespace Hil.Bench.Flights;

/// <summary>
/// The association loop over the whole flight, from the first interval that the run has not committed.
/// </summary>
internal sealed class FlightLoop(RunContext context)
{
    public async Task RunAsync(CancellationToken cancellationToken)
    {
        var plan = IntervalPlanner.FlightPlanOf(context.Bench, context.Settings);
        var usesPilots = context.Session.Stations.Any(PilotSounder.Suits);
        var frame = usesPilots ? new PilotFrame(new StreamLayout(plan.Uavs).StreamCount) : null;
        var sounders = context.Session.Stations.ToDictionary(
            station => station,
            station => CreateSounder(station, frame, plan)
        );

        Task PrepareStationAsync(Station station, CancellationToken token) =>
            PrepareAsync(station, sounders[station], token);
        await context
            .ForEachAsync(context.ActiveStations, PrepareStationAsync, cancellationToken)
            .ConfigureAwait(false);

        // The passes read the baselines that have just been stored.
        var main = new IntervalPass(context, sounders, frame, comparison: false);
        var compares = context.Settings.Compare && context.Run.CalibratedAps().Count > 0;
        var comparison = compares ? new IntervalPass(context, sounders, frame, comparison: true) : null;

        if (context.Session.Fleet is { } fleet)
        {
            (fleet as IPilotFleet)?.Configure(context.Bench.Receiver);
            await fleet.SetOutputAsync(usesPilots, cancellationToken).ConfigureAwait(false);
        }

        Task CheckLagAsync(Station station, CancellationToken token) =>
            LagCheck.RequireNoLagAsync(station, sounders[station], token);
        await context.ForEachAsync(context.ActiveStations, CheckLagAsync, cancellationToken).ConfigureAwait(false);
        if (HallWarnings.BehindSurfaces(plan) is { } warning)
        {
            context.Note(warning, warning: true);
        }

        await RunIntervalsAsync(plan, main, comparison, cancellationToken).ConfigureAwait(false);
    }

    private async Task RunIntervalsAsync(
        Scenario plan,
        IntervalPass main,
        IntervalPass? comparison,
        CancellationToken cancellationToken
    )
    {
        var clock = context.Journal.Clock;
        var first = context.Run.IntervalCount();
        var started = clock.GetTimestamp();
        for (var interval = first; interval < plan.Intervals; interval++)
        {
            if (context.Settings.RealTime)
            {
                var untilDue = plan.StartOf(interval) - plan.StartOf(first) - clock.GetElapsedTime(started);
                if (untilDue > TimeSpan.Zero)
                {
                    await Task.Delay(untilDue, clock, cancellationToken).ConfigureAwait(false);
                }
            }

            var mayBeStored = interval == first;
            var (result, patterns) = await main.RunAsync(interval, mayBeStored, cancellationToken)
                .ConfigureAwait(false);
            if (comparison is not null)
            {
                var (uncalibrated, _) = await comparison
                    .RunAsync(interval, mayBeStored, cancellationToken)
                    .ConfigureAwait(false);
                result = result with { Uncalibrated = uncalibrated with { Scores = [], Findings = [] } };
            }

            context.Journal.Add(result);
            context.Report(new IntervalCompleted(context.Run.Id, result, patterns));
        }
    }

    private ISounder CreateSounder(Station station, PilotFrame? frame, Scenario plan)
    {
        if (!PilotSounder.Suits(station))
        {
            return new ToneSounder(context, station, plan);
        }

        // A real station does not hear a simulated fleet, so switching that off would not silence it.
        var canSilence =
            context.Session.Fleet is not null && station.Spec.IsSimulated == context.Bench.Fleet!.IsSimulated;
        return new PilotSounder(context, station, frame!, canSilence);
    }

    private void NoteMethod(Station station, ISounder sounder)
    {
        var name = station.Spec.Name;
        if (!sounder.HasPhase)
        {
            context.Note(
                $"{name} measures power only. It scores and associates, "
                    + "but the joint rate of the UAVs cannot be measured while it serves.",
                warning: true
            );
        }
        else if (!PilotSounder.Suits(station))
        {
            context.Note($"{name} sounds the streams with a tone, so its noise is the scenario's and there is no EVM.");
        }

        if (context.Settings.Locate)
        {
            var captures = context.Settings.LocatingCaptures(
                context.Bench.Scenario,
                sounder.HasPhase,
                uavsMove: !station.Spec.IsStandIn
            );
            context.Note(
                Invariant($"Finding the directions costs {captures} more captures at each AP in each interval.")
            );
        }
    }

    /// <summary>
    /// Puts the surface in place, restores its settling time, and measures its baseline unless the run has one.
    /// </summary>
    private async Task PrepareAsync(Station station, ISounder sounder, CancellationToken cancellationToken)
    {
        NoteMethod(station, sounder);
        if (!station.Spec.IsStandIn)
        {
            // The hall's geometry holds for a surface at rest, wherever a calibration left it.
            await station.Positioner.TurnToAsync(Direction.Broadside, cancellationToken).ConfigureAwait(false);
        }

        var calibration = context.UseCalibration(station);

        await Settling.RestoreAsync(station, calibration, cancellationToken).ConfigureAwait(false);
        var baselinePhase = station.Spec.IsStandIn ? Phase.RangeGain : Phase.Noise;
        var hasBaseline = context.Run.ChunkAt(new ChunkKey(baselinePhase, station.Spec.Ap, 0)) is not null;
        if (!hasBaseline && await sounder.MeasureBaselineAsync(cancellationToken).ConfigureAwait(false) is { } baseline)
        {
            context.Journal.Add(baseline);
        }
    }
}
