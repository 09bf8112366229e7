using Hil.Calibration.Measurements;
using Hil.Core.Randomness;
using Hil.Core.Surfaces;

namespace Hil.Calibration.Steering;

/// <summary>
/// The search for one request: local searches from several starts, whose results the whole model judges.
/// </summary>
internal sealed class PatternSearch(SteeringModel model, BeamRequest request, StartingPatterns starts)
{
    private const int Seed = 1;

    // The sidelobes that are watched, times the elements: 64 MB for each copy of their waves.
    private const int MostWatchedWaves = 4_000_000;

    private readonly SteeringTarget[] _beams = [.. request.Beams.Select(model.TargetAt)];
    private readonly SteeringTarget[] _nulls = [.. request.Nulls.Select(model.TargetAt)];
    private readonly int _mostWatched = MostWatchedWaves / model.Feeder.Length;
    private readonly Random _random = SeededRandom.Create(Seed, "steering");

    public Pattern Run(double work, CancellationToken cancellationToken)
    {
        var watched = request.SidelobeCeilingDb is null ? 0 : Math.Min(_mostWatched, model.Scan.WatchedCount);
        var budget = SearchBudget.For(model, request, _beams.Length + _nulls.Length + watched, work);
        if (budget.Starts == 0)
        {
            return starts.Strongest(_beams[0]);
        }

        var candidates = starts
            .Several(_beams, budget.Starts, _random)
            .SelectMany(start => Refine(start, budget, cancellationToken));
        return candidates.Distinct().MaxBy(Merit)!;
    }

    private IEnumerable<Pattern> Refine(Pattern start, SearchBudget budget, CancellationToken cancellationToken)
    {
        var pattern = start;
        yield return pattern;
        foreach (var weight in budget.Weights)
        {
            cancellationToken.ThrowIfCancellationRequested();
            var tracked = new TrackedPattern(model, pattern, [.. _beams, .. _nulls, .. Sidelobes(pattern)]);
            var search = new LocalSearch(tracked, new PatternCost(request, weight), model.LevelsFor(request));
            search.Descend(_random, cancellationToken);
            search.Explore(budget.TabuSteps, _random, cancellationToken);
            search.Descend(_random, cancellationToken);
            pattern = search.Current;
            yield return search.Best;
            yield return pattern;
        }
    }

    private IEnumerable<SteeringTarget> Sidelobes(Pattern pattern) =>
        request.SidelobeCeilingDb is { } ceiling
            ? model.Scan.Of(pattern).ToWatch(request.Beams, ceiling).Take(_mostWatched).Select(model.TargetAt)
            : [];

    private double Merit(Pattern pattern)
    {
        var beamDb = request.Beams.Min(beam => model.LevelDb(pattern, beam));
        var nullDb = request.Nulls.Select(toward => model.LevelDb(pattern, toward)).DefaultIfEmpty().Max();
        var sidelobe = request.SidelobeCeilingDb is null
            ? null
            : model.Scan.Of(pattern).Sidelobes(request.Beams).FirstOrDefault();
        return PatternMerit.Of(request, beamDb, nullDb, Decibels.OfPower(sidelobe?.Power ?? 0));
    }
}
