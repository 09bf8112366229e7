using Hil.Association.Learning;
using Hil.Bench.Files;
using Hil.Bench.Running;
using Hil.Bench.Soundings;
using Hil.Bench.Stations;
using Hil.Core.Channels;
using Hil.Core.Input;
using Hil.Core.Scenarios;
using Hil.Core.Surfaces;
using Hil.Drivers;
using Hil.Drivers.Radios;
using Hil.Drivers.Receivers;
using Hil.Drivers.Switches;
using static System.FormattableString;

namespace Hil.Bench.Flights;

/// <summary>Refuses, before anything is switched on, a bench that cannot measure the channel of every stream.</summary>
internal static class FlightRequirements
{
    /// <exception cref="InputException">It names the device, and what to change.</exception>
    public static void Check(BenchSession session, RunSettings settings)
    {
        var plan = IntervalPlanner.FlightPlanOf(session.Bench, settings);
        var streams = new StreamLayout(plan.Uavs).StreamCount;
        foreach (var station in session.Stations)
        {
            RequirePhaseForFieldDesign(station, settings);
            RequireLevelsInDbm(station);
            if (station.Spec.IsStandIn)
            {
                RequireStandInPossible(session.Bench, station, plan, settings.Hold);
            }
            else if (station.Switch is { } rfSwitch)
            {
                RequireStreamPorts(rfSwitch, station.Spec, streams);
            }
            else if (station.Receiver is IIqReceiver)
            {
                session.Bench.RequirePilotsFit();
            }
            else
            {
                throw new InputException(
                    $"{station.Receiver.Name}: it cannot capture pilots, so it sounds the streams one by one; "
                        + "give this AP a switch, or set stand_in = true in [devices]."
                );
            }
        }
    }

    private static void RequirePhaseForFieldDesign(Station station, RunSettings settings)
    {
        var hasPhase = PilotSounder.Suits(station) || station.Receiver.Capabilities.Coherence == Coherence.Throughout;
        if (settings.Basis == DesignBasis.Field && !hasPhase)
        {
            throw new InputException(
                $"{station.Receiver.Name}: it measures no phase, so no field can be learnt; "
                    + "design on plan or statistics."
            );
        }
    }

    /// <summary>
    /// Tones through a switch are compared with the scenario's noise, so their levels must be absolute.
    /// </summary>
    private static void RequireLevelsInDbm(Station station)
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

    private static void RequireStandInPossible(BenchFile bench, Station station, Scenario plan, TimeSpan hold)
    {
        if (bench.Scenario.Channel is { } model)
        {
            throw new InputException(
                $"{bench.Source}: a stand-in is turned to one direction for each stream, "
                    + $"so it cannot play {model.Description}; leave out [channel] or stand_in."
            );
        }

        station.Ports.RequireCalibrationPort();
        var probeTimes = Enumerable.Range(0, plan.Intervals).Select(plan.StartOf);
        var captureTimes = probeTimes.SelectMany(time => new[] { time, time + IntervalPlanner.SingleDataDelay(hold) });
        var directions = captureTimes
            .Distinct()
            .Select(time => HallChannel.At(plan, time))
            .SelectMany(channel => station.Spec.Aps.SelectMany(ap => ToneSounder.DirectionsAt(channel, ap)));
        station.Positioner.RequireReach(directions.Append(Direction.Broadside));
    }

    private static void RequireStreamPorts(IRfSwitch rfSwitch, StationSpec station, int streams)
    {
        var highestPort = station.StreamPorts.Max();
        if (highestPort >= rfSwitch.PortCount)
        {
            throw new InputException(
                Invariant($"{rfSwitch.Name}: the {streams} streams need port {highestPort}, ")
                    + Invariant($"and this switch has ports 0 to {rfSwitch.PortCount - 1}; ")
                    + "use fewer antennas, or stand_in."
            );
        }
    }
}
