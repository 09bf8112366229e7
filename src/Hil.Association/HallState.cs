using Hil.Core.Channels;
using Hil.Core.Input;
using Hil.Core.Responses;
using Hil.Core.Scenarios;

namespace Hil.Association;

/// <summary>The input of one decision: the scenario, the time, and what is known of each AP's channel.</summary>
public sealed record HallState
{
    /// <summary>Describes a hall from measured or modelled AP states.</summary>
    /// <param name="scenario">
    /// Gives the UAVs' powers, serving counts and packet loss, and the distances of the geometric rules. Its shadowing
    /// is never read.
    /// </param>
    /// <param name="time">Since the start of the flight.</param>
    /// <param name="aps">One for each of the scenario's APs.</param>
    public HallState(Scenario scenario, TimeSpan time, IReadOnlyList<ApState> aps)
    {
        Scenario = scenario;
        Time = time;
        Aps = aps;
        Streams = new StreamLayout(scenario.Uavs);
    }

    /// <summary>The geometry, and the UAVs' settings.</summary>
    public Scenario Scenario { get; }

    /// <summary>The time since the start of the flight.</summary>
    public TimeSpan Time { get; }

    /// <summary>The numbering of the UAVs' antennas.</summary>
    public StreamLayout Streams { get; }

    /// <summary>What is known of each AP, in the scenario's order.</summary>
    public IReadOnlyList<ApState> Aps { get; init; }

    /// <summary>The last interval's decision, for hysteresis and as the start of joint design.</summary>
    public Decision? Previous { get; init; }

    /// <summary>The indices of the APs that can serve.</summary>
    internal int[] AvailableAps => [.. Enumerable.Range(0, Aps.Count).Where(l => Aps[l].Available)];

    /// <summary>The scenario's own channel, echoes included, on ideal surfaces.</summary>
    /// <param name="later">Further times of the flight for which the patterns must hold.</param>
    public static HallState FromModel(Scenario scenario, TimeSpan time = default, params IEnumerable<TimeSpan> later) =>
        FromChannel(scenario, [time, .. later], (channel, seconds) => channel.At(seconds));

    /// <summary>The scenario's own channel at the given times, on ideal surfaces.</summary>
    /// <param name="wavesAt">Gives a channel with echoes at so many seconds into the flight.</param>
    internal static HallState FromChannel(
        Scenario scenario,
        TimeSpan[] times,
        Func<IApChannel, double, IIncidentWaves> wavesAt,
        int threads = 1
    )
    {
        var moments = Array.ConvertAll(times, time => HallChannel.At(scenario, time));
        var surfaces = scenario.AccessPoints.Select(ap => ap.Surface).Distinct();
        var responses = surfaces.ToDictionary(surface => surface, SurfaceResponse.Nominal);
        ApState StateOf(AccessPoint ap, int l)
        {
            var direct = new ApState(responses[ap.Surface], moments[0].ArrivalsAt(l), ap.NoisePower)
            {
                LaterArrivals = [.. moments.Skip(1).Select(moment => moment.ArrivalsAt(l))],
            };
            if (scenario.Channel is null)
            {
                return direct;
            }

            var channel = scenario.ChannelAt(l);
            var distinctTimes = channel.IsStill ? times[..1] : times;
            return direct.WithFields(
                Array.ConvertAll(distinctTimes, time => wavesAt(channel, time.TotalSeconds).ToField())
            );
        }

        // Summing rays into fields is worth the threads; the paper's channel is done before they would start.
        var budget = new SolverBudget(
            new AssociationOptions { Threads = scenario.Channel is null ? 1 : threads },
            default
        );
        var aps = budget.Map(scenario.AccessPoints.Count, l => StateOf(scenario.AccessPoints[l], l));
        var momentCount = aps.Max(ap => ap.MomentCount);
        return new HallState(scenario, times[0], Array.ConvertAll(aps, ap => ap.RepeatedFor(momentCount)));
    }

    /// <summary>The UAVs that each AP serves, in rising order.</summary>
    internal int[][] Served(int[][] serving)
    {
        var served = Aps.Select(_ => new List<int>()).ToArray();
        for (var k = 0; k < serving.Length; k++)
        {
            Array.ForEach(serving[k], l => served[l].Add(k));
        }

        return Array.ConvertAll(served, uavs => uavs.ToArray());
    }

    /// <summary>Throws an <see cref="InputException"/> if the parts of this state do not fit together.</summary>
    internal void Validate() => HallStateValidator.Validate(this);
}
