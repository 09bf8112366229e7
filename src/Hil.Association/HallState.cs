using System.Numerics;
using Hil.Core.Channels;
using Hil.Core.Input;
using Hil.Core.Responses;
using Hil.Core.Scenarios;
using Hil.Core.Surfaces;
using static System.FormattableString;

namespace Hil.Association;

/// <summary>All that is known when one interval is decided.</summary>
public sealed record HallState
{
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

    public Scenario Scenario { get; }

    public TimeSpan Time { get; }

    public StreamLayout Streams { get; }

    public IReadOnlyList<ApState> Aps { get; init; }

    /// <summary>The last interval's decision, for hysteresis and as the start of joint design.</summary>
    public Decision? Previous { get; init; }

    /// <summary>The indices of the APs that can serve.</summary>
    internal int[] AvailableAps => [.. Enumerable.Range(0, Aps.Count).Where(l => Aps[l].Available)];

    /// <summary>The scenario's own channel, echoes included, on ideal surfaces.</summary>
    /// <param name="later">Further times of the flight for which the patterns must hold.</param>
    public static HallState FromModel(Scenario scenario, TimeSpan time = default, params IEnumerable<TimeSpan> later) =>
        FromChannel(scenario, [time, .. later], (channel, seconds) => channel.At(seconds));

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
            var changingAt = channel.IsStill ? times[..1] : times;
            return direct.WithFields(
                Array.ConvertAll(changingAt, time => wavesAt(channel, time.TotalSeconds).ToField())
            );
        }

        // Summing rays into fields is worth the threads; the paper's channel is done before they would start.
        var work = new SolverBudget(new AssociationOptions { Threads = scenario.Channel is null ? 1 : threads }, default);
        var aps = work.Map(scenario.AccessPoints.Count, l => StateOf(scenario.AccessPoints[l], l));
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

    internal void Validate()
    {
        if (Aps.Count != Scenario.AccessPoints.Count || AvailableAps is not [var first, ..])
        {
            throw new InputException(
                Invariant($"{Aps.Count} APs are described and {AvailableAps.Length} available; the scenario's ")
                    + Invariant($"{Scenario.AccessPoints.Count} must be described and at least one available.")
            );
        }

        if (Previous is { } previous && !Fits(previous))
        {
            throw new InputException(
                "The previous decision is for other UAVs or other surfaces; it must be for the same hall."
            );
        }

        foreach (var l in AvailableAps)
        {
            if (Fault(Aps[l], Aps[first].MomentCount) is { } fault)
            {
                throw new InputException(Invariant($"ap[{l}] {fault}."));
            }
        }
    }

    private bool Fits(Decision decision) =>
        decision.Serving.Count == Streams.UavCount
        && decision
            .Drives.Select(drives => drives.Count)
            .SequenceEqual(Aps.Select(ap => ap.Response.Surface.ElementCount));

    private string? Fault(ApState ap, int moments) =>
        ap switch
        {
            _ when ap.MomentCount != moments => Invariant(
                $"has arrivals for {ap.MomentCount - 1} later moments; every AP must have {moments - 1}"
            ),
            _ when !ap.Fields.All(field => Suits(field, ap.Response.Surface)) => Invariant(
                $"must have finite fields of {Streams.StreamCount} streams and "
            ) + Invariant($"{ap.Response.Surface.ElementCount} elements"),
            _ when ap
                    .LaterArrivals.Append(ap.Arrivals)
                    .Any(arrivals => arrivals.Count != Streams.StreamCount || !arrivals.All(IsFinite)) => Invariant(
                $"must have a finite arrival for each of the {Streams.StreamCount} streams"
            ),
            _ when ap.Probes.Any(probe =>
                    probe.Channels.Count != Streams.StreamCount
                    || !probe.Channels.All(Complex.IsFinite)
                    || !(probe.NoiseWatts >= 0)
                ) => "must have, in every probe, a finite channel for each of the "
                + Invariant($"{Streams.StreamCount} streams and a noise power of 0 or more"),
            { Quality: not (> 0 and <= 1) } => Invariant(
                $"has a quality factor of {ap.Quality}; it must be above 0 and at most 1"
            ),
            { Uncertainty: not (>= 0 and < double.PositiveInfinity) } => Invariant(
                $"has an uncertainty of {ap.Uncertainty}; it must be 0 or more"
            ),
            _ when ap.ElementNoise.Watts < 0 || ap.ReceiverNoise.Watts < 0 => "has a negative noise power",
            _ => null,
        };

    private bool Suits(IncidentField? field, Surface surface) =>
        field?.StreamCount == Streams.StreamCount
        && field.ElementCount == surface.ElementCount
        && Enumerable.Range(0, field.StreamCount).All(s => double.IsFinite(field.MeanPower(s)));

    private static bool IsFinite(Arrival arrival) =>
        arrival.Cosine >= 0
        && double.IsFinite(
            arrival.Amplitude.Real + arrival.Amplitude.Imaginary + arrival.U + arrival.V + arrival.Cosine
        );
}
