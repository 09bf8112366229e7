using System.Numerics;
using Hil.Association;
using Hil.Association.Estimation;
using Hil.Association.Patterns;
using Hil.Association.Probing;
using Hil.Association.Rates;
using Hil.Bench.Running;
using Hil.Bench.Soundings;
using Hil.Bench.Stations;
using Hil.Bench.Store;
using Hil.Core.Channels;
using Hil.Core.Kernels;
using Hil.Core.Pilots;
using Hil.Core.Surfaces;
using MathNet.Numerics;

namespace Hil.Bench.Flights;

/// <summary>One interval on the bench: probe, decide, latch the data patterns, measure.</summary>
/// <param name="comparison">True for the second pass of each interval, which ignores the calibration.</param>
internal sealed class IntervalPass(RunContext context, IReadOnlyDictionary<Station, ISounder> sounders, PilotFrame? frame, bool comparison)
{
    private readonly IntervalPlanner _planner = new(context.Bench, context.Run, context.Settings, calibrated: !comparison);
    private readonly StreamLayout _streams = new(context.Bench.Scenario.Uavs);
    private readonly Pattern[]?[] _probes = new Pattern[context.Bench.Scenario.AccessPoints.Count][];

    /// <param name="mayBeStored">Whether an earlier attempt may have committed some of this interval's chunks.</param>
    public async Task<(IntervalResult Result, IReadOnlyList<Pattern> Patterns)> RunAsync(
        int interval,
        bool mayBeStored,
        CancellationToken cancellationToken
    )
    {
        var time = _planner.FlightPlan.StartOf(interval);
        var probes = await SoundAsync(comparison ? Phase.UncalibratedProbe : Phase.Probe, interval, time, ProbeOf, mayBeStored, cancellationToken);
        RequireSignal(probes);
        var decision = await Computation.RunAsync(
            () => _planner.Decide(interval, [.. probes.Select(ap => ap?.ConvertAll(capture => capture.Chunk))], cancellationToken),
            cancellationToken
        );

        var serves = decision.Serving.SelectMany(set => set).ToHashSet();
        var dataTime = _planner.DataTime(interval);
        var data = await SoundAsync(
            comparison ? Phase.UncalibratedData : Phase.Data,
            interval,
            dataTime,
            l => serves.Contains(l) ? [decision.Patterns[l]] : [],
            mayBeStored,
            cancellationToken
        );
        Capture?[] captures = [.. data.Select(ap => ap?.FirstOrDefault())];
        Sounding?[] soundings =
        [
            .. captures.Select(
                (capture, l) => capture is null ? null : _planner.Aps[l].Reader.ToSounding(capture.Chunk, dataTime, _planner.Aps[l].Surface.Response)
            ),
        ];

        Complex[]?[] received = [.. captures.Select(capture => capture?.Data)];
        var measured = captures.All(capture => capture?.Chunk.HasPhase != false) ? UplinkRates.Of(_streams, decision.Serving, soundings) : null;
        var result = new IntervalResult(interval, time.TotalSeconds, decision.Serving, decision.Rates, measured)
        {
            Evm = [.. decision.Serving.Select((set, k) => Evm(k, set, soundings, received))],
            Scores = decision.Scores,
            DroppedAps = context.DroppedAps,
        };
        return (result, decision.Patterns);
    }

    private Pattern[] ProbeOf(int ap)
    {
        var (surface, settings) = (_planner.Aps[ap].Surface, context.Settings);
        // Several captures also show how wrong the model is, which joint design must know so as not to dig nulls that it will miss.
        var usual = surface.IsCalibrated || settings.Association.Patterns == PatternMethod.Joint ? ProbeKind.Codebook : ProbeKind.Paper;
        return _probes[ap] ??= [
            .. ArrivalEstimator.Sweep(surface.Response, settings.SweepLength(sounders[context.Session.StationOf(ap)].HasPhase)),
            .. ProbePatterns.Design(surface.Response, settings.Probe ?? usual),
        ];
    }

    /// <summary>By AP; null at one that has dropped out. A chunk that is already stored is not measured again.</summary>
    private async Task<List<Capture>?[]> SoundAsync(
        Phase phase,
        int interval,
        TimeSpan time,
        Func<int, Pattern[]> patternsOf,
        bool mayBeStored,
        CancellationToken cancellationToken
    )
    {
        await (context.Session.Fleet?.SetTimeAsync(time, cancellationToken) ?? Task.CompletedTask);
        var captures = new List<Capture>?[_planner.Aps.Count];
        await context.ForEachAsync(context.Active, SoundStationAsync, cancellationToken);
        return captures;

        async Task SoundStationAsync(Station station, CancellationToken token)
        {
            foreach (var ap in station.Spec.Aps)
            {
                var wanted = patternsOf(ap).Select((pattern, i) => (Key: new ChunkKey(phase, ap, interval, i), Pattern: pattern)).ToArray();
                var taken = wanted
                    .Select(entry =>
                        mayBeStored && context.Run.ChunkAt(entry.Key) is { } chunk && chunk.Patterns[0].Equals(entry.Pattern)
                            ? new Capture(chunk)
                            : null
                    )
                    .TakeWhile(capture => capture is not null)
                    .OfType<Capture>()
                    .ToList();
                if (wanted.Length == 0)
                {
                    await station.Controller.MakeSafeAsync(token);
                }
                else if (taken.Count < wanted.Length)
                {
                    await foreach (var capture in sounders[station].SoundAsync(wanted[taken.Count..], time, token))
                    {
                        context.Journal.Add(capture.Chunk);
                        taken.Add(capture);
                    }
                }

                captures[ap] = taken;
            }
        }
    }

    private void RequireSignal(List<Capture>?[] probes)
    {
        var deaf = Enumerable
            .Range(0, probes.Length)
            .Where(l => probes[l]?.All(capture => capture.Chunk.Readings.All(z => z == Complex.Zero)) == true)
            .ToArray();
        const string Advice = "Check that the transmitters loop the files of hil pilots, at this carrier and sample rate.";
        if (deaf.Length == probes.Count(ap => ap is not null))
        {
            throw new ProcedureException($"No AP finds the pilots above its noise. {Advice}");
        }

        Array.ForEach(deaf, l =>
            context.Note($"{context.Bench.StationOf(l).Name} finds no pilots above its noise, so its channels count as zero. {Advice}", warning: true)
        );
    }

    private double? Evm(int uav, IReadOnlyList<int> serving, Sounding?[] soundings, Complex[]?[] data)
    {
        if (frame is null || serving.Count == 0 || serving.Any(l => data[l] is null))
        {
            return null;
        }

        var estimates = new LmmseCombiner(_streams, uav, serving, soundings).Combine(data);
        return Math.Sqrt(
            estimates
                .Select((symbols, m) => symbols.Zip(frame.DataSymbols(_streams.First[uav] + m), (got, sent) => (got - sent).Power()).Average())
                .Average()
        );
    }
}
