using System.Numerics;
using Hil.Core.Kernels;
using Hil.Core.Randomness;

namespace Hil.Calibration.Optimising;

/// <summary>
/// The adaptive part of an optimisation: it fits a model of each port to the readings so far, and chooses the next
/// batch of patterns from it.
/// </summary>
internal sealed class AdaptiveSearch
{
    // In a smaller batch every reading is needed to explore.
    private const int SmallestBatchToRecommendIn = 3;

    private readonly ReadingLog _log;
    private readonly BatchSchedule _schedule;
    private readonly Random _random;
    private readonly ParallelOptions _parallel;
    private readonly ElementPrior[] _priors;
    private readonly PortEstimator[] _ports;
    private readonly RaiseGoal[] _raiseGoals;
    private readonly IGoalSearch _goal;

    /// <param name="codeReadings">By port, the readings of the first batch's codes.</param>
    public AdaptiveSearch(
        OptimiserSettings settings,
        LevelSet levels,
        BatchSchedule schedule,
        ReadingLog log,
        Complex[][] codeReadings,
        CancellationToken cancellationToken
    )
    {
        _log = log;
        _schedule = schedule;
        _random = SeededRandom.Create(settings.Seed, "optimiser search");
        _parallel = new ParallelOptions { CancellationToken = cancellationToken };
        _priors = settings.NominalSurface is { } surface
            ? [ElementPrior.Independent, ElementPrior.Of(surface, _random, _parallel)]
            : [ElementPrior.Independent];
        PortEstimator Estimator(Complex[] readings, int port) =>
            new(settings, levels, log, port, PortScale.Of(readings, settings.HasPhase, log.NoisePower(port)));
        _ports = [.. codeReadings.Select(Estimator)];
        _raiseGoals = Array.ConvertAll(_ports, port => new RaiseGoal(port, _random));
        _goal = settings.Goal == OptimiserGoal.Raise ? _raiseGoals[0] : new NullGoal(_ports, _random);
        Best = Refit(null, mayRestart: true);
    }

    /// <summary>The best of the patterns that were measured.</summary>
    public PatternReadings Best { get; private set; }

    /// <summary>The power that <see cref="Best"/> is estimated to give at each port.</summary>
    public double[] BestPowers =>
        Array.ConvertAll(_ports, port => port.Estimate(Best).Power() + port.EstimateVariance(Best));

    /// <summary>The pattern to return if the search ended now.</summary>
    public byte[] Recommend() => _goal.Recommend(Best);

    /// <summary>How much weaker a pattern is likely to be at port 0 than the strongest one.</summary>
    public double LikelyLossDb(byte[] pattern) => _raiseGoals[0].LikelyLossDb(pattern);

    public byte[][] Batch(int round)
    {
        var rounds = _schedule.AdaptiveSizes.Count;
        var isRaising = round < _schedule.RaisingRounds;
        _goal.Progress = (double)Math.Max(0, round - _schedule.RaisingRounds) / (rounds - _schedule.RaisingRounds);
        var batch = new byte[_schedule.AdaptiveSizes[round]][];
        for (var index = 0; index < batch.Length; index++)
        {
            _parallel.CancellationToken.ThrowIfCancellationRequested();
            batch[index] = isRaising ? _raiseGoals[index % _raiseGoals.Length].Explore(Best) : _goal.Explore(Best);
        }

        if (batch.Length >= SmallestBatchToRecommendIn && !isRaising)
        {
            batch[0] = Recommend();
        }

        return batch;
    }

    /// <summary>Takes in the batch of a round, once it is in the log.</summary>
    public void Update(int round)
    {
        // Until a batch has searched near the best pattern, the model must be right everywhere.
        var isWide = round <= _schedule.RaisingRounds;
        var before = Best;
        Best = Refit(isWide ? null : before.Pattern, mayRestart: true);
        if (!isWide && Best != before)
        {
            Best = Refit(Best.Pattern, mayRestart: false);
        }
    }

    private PatternReadings Refit(byte[]? exactAt, bool mayRestart)
    {
        foreach (var port in _ports)
        {
            port.Refit(_priors, exactAt, mayRestart, _random, _parallel);
        }

        return _log.Entries.MaxBy(_goal.Merit)!;
    }
}
