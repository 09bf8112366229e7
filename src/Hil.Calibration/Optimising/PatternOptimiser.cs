using System.Numerics;
using Hil.Calibration.Measurements;
using Hil.Core.Input;
using Hil.Core.Kernels;
using Hil.Core.Randomness;
using Hil.Core.Surfaces;

namespace Hil.Calibration.Optimising;

/// <summary>
/// Raises or nulls a live reading with no calibration. It measures Hadamard codes, then a few batches of patterns that
/// may be the best under a model fitted to the readings so far, and last the chosen pattern again.
/// </summary>
public static class PatternOptimiser
{
    /// <summary>
    /// Runs the search. The batches depend only on the settings and the readings, so replaying stored readings resumes
    /// a run.
    /// </summary>
    /// <param name="measure">
    /// Measures a batch of patterns, which may repeat, and returns readings[port][pattern]. Port 0 is the wanted one. A
    /// power receiver gives the square root of its power.
    /// </param>
    /// <exception cref="InputException">A setting is out of range, or readings are missing or not finite.</exception>
    public static async Task<OptimiserResult> RunAsync(
        OptimiserSettings settings,
        Func<IReadOnlyList<Pattern>, CancellationToken, Task<Complex[][]>> measure,
        CancellationToken cancellationToken = default
    )
    {
        settings.Validate();
        var levels = new LevelSet(settings.HighestLevel);
        var schedule = new BatchSchedule(settings);
        var log = new ReadingLog(settings, levels, measure);

        var firstBatch = schedule.FirstBatch(levels, SeededRandom.Create(settings.Seed, "optimiser codes"));
        var firstReadings = await log.MeasureAsync(firstBatch, cancellationToken).ConfigureAwait(false);
        var codeReadings = Array.ConvertAll(firstReadings, port => port[..schedule.Codes]);
        var search = new AdaptiveSearch(settings, levels, schedule, log, codeReadings, cancellationToken);
        List<OptimiserStep> history = [new(log.Count, LevelDb(search.BestPowers))];

        for (var round = 0; round < schedule.AdaptiveSizes.Count; round++)
        {
            await log.MeasureAsync(search.Batch(round), cancellationToken).ConfigureAwait(false);
            search.Update(round);
            history.Add(new OptimiserStep(log.Count, LevelDb(search.BestPowers)));
        }

        var pattern = search.Recommend();
        var expected = search.BestPowers;
        var typical = MeanPowers(codeReadings);
        var lastBatch = Enumerable.Repeat(pattern, schedule.Confirmations).ToArray();
        var confirmed = MeanPowers(await log.MeasureAsync(lastBatch, cancellationToken).ConfigureAwait(false));
        history.Add(new OptimiserStep(log.Count, LevelDb(confirmed)));
        var outcome = new SearchOutcome(typical, expected, confirmed, search.LikelyLossDb(pattern));
        return new OptimiserResult(levels.ToPattern(pattern))
        {
            LevelDb = LevelDb(confirmed),
            PortLevelsDb = Array.ConvertAll(confirmed, Decibels.OfPower),
            TypicalLevelDb = LevelDb(typical),
            Readings = log.Count,
            History = history,
            Warnings = [.. OptimiserWarnings.For(settings, log, outcome)],
        };
    }

    private static double[] MeanPowers(Complex[][] readings) =>
        Array.ConvertAll(readings, port => port.Average(value => value.Power()));

    private static double LevelDb(double[] powers) =>
        Decibels.OfPower(powers[0]) - (powers.Length > 1 ? Decibels.OfPower(powers.Skip(1).Average()) : 0);
}
