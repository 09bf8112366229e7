using System.Numerics;
using Hil.Calibration.Measurements;
using Hil.Core.Channels;
using Hil.Core.Input;
using Hil.Core.Surfaces;
using static System.FormattableString;

namespace Hil.Calibration.Plans;

/// <summary>
/// The blocks that a calibration measures, in rounds. The same surface and settings always give the same plan.
/// </summary>
public sealed class CalibrationPlan
{
    // The constants were chosen by judgement.
    private const int FewestPerDirection = 24;
    private const int UsualRounds = 2;
    private const int MostRoundsToTarget = 8;

    // Sets of patterns in one round: the most at one direction, and the number over all directions.
    private const int SetsInScan = 3;
    private const int PowerSetsAtOneDirection = 5;
    private const int PowerSetsInScan = 6;

    /// <summary>Plans the calibration of a surface.</summary>
    public CalibrationPlan(Surface surface, PlanSettings settings)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(settings.LargestBlock, PlanSettings.SmallestBlock);
        ArgumentOutOfRangeException.ThrowIfZero(settings.Directions.Count);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(settings.Repeats ?? 1);
        MeasurementSet.RequireSize("the calibration plan", 0, surface.ElementCount);
        var topLevel = Math.Min(settings.HighestLevel ?? int.MaxValue, surface.WireLevels - 1);
        if (topLevel < 1)
        {
            throw new InputException(
                Invariant($"the calibration plan: the highest level allowed is {topLevel}; ")
                    + "at least level 1 is needed. Raise the bias limit."
            );
        }

        if (settings is { Code: PatternCode.Single, Receiver: Coherence.PowerOnly })
        {
            throw new InputException(
                "the calibration plan: one element at a time shows a power receiver no phases; "
                    + "use the code hadamard or random."
            );
        }

        Settings = settings;
        Rounds = settings.Repeats ?? (settings.TargetErrorDb is null ? UsualRounds : MostRoundsToTarget);
        var generator = new PatternGenerator(surface.ElementCount, topLevel, settings.Code, settings.Seed);
        var perDirection = PatternsPerDirection(generator.SetSize, settings);
        var frequencies = settings.Frequencies.DefaultIfEmpty(surface.Frequency).Distinct().ToArray();
        MeasurementSet.RequireSize(
            "the calibration plan",
            (long)Rounds * settings.Directions.Count * frequencies.Length * perDirection,
            surface.ElementCount
        );

        // Odd rounds run backwards, so that a turntable starts where it stopped.
        var visits = Enumerable
            .Range(0, Rounds)
            .SelectMany(round => round % 2 == 0 ? settings.Directions : settings.Directions.Reverse());

        // A code is orthogonal only at one direction, so a scan turns to patterns of varied fill sooner.
        var codedVisits = settings.Code == PatternCode.Single ? int.MaxValue : Math.Max(2, settings.Directions.Count);
        var varied = Enumerable
            .Range(0, Rounds * settings.Directions.Count)
            .Select(visit => generator.VariedFill(perDirection, visit));
        var patternsOfVisits = generator.Patterns().Chunk(perDirection).Take(codedVisits).Concat(varied);
        var blocksPerVisit = Math.Ceiling((double)perDirection / PlanBlock.Capacity(settings.LargestBlock));
        var perBlock = (int)Math.Ceiling(perDirection / blocksPerVisit);
        var blocks = new List<PlanBlock>();
        foreach (var (direction, patterns) in visits.Zip(patternsOfVisits))
        {
            foreach (var frequency in frequencies)
            {
                var reference = Reference(surface.AtFrequency(frequency), direction, topLevel);
                foreach (var chunk in patterns.Chunk(perBlock))
                {
                    blocks.Add(PlanBlock.Interleave(direction, frequency, chunk, reference));
                }
            }
        }

        Blocks = [.. blocks];
    }

    /// <summary>The settings that the plan was made from.</summary>
    public PlanSettings Settings { get; }

    /// <summary>The blocks, in the order in which they are measured.</summary>
    public IReadOnlyList<PlanBlock> Blocks { get; }

    /// <summary>How many times every direction is visited.</summary>
    public int Rounds { get; }

    /// <summary>The blocks in one round. Any whole number of rounds can be fitted.</summary>
    public int BlocksPerRound => Blocks.Count / Rounds;

    /// <summary>The number of readings in all blocks, references included.</summary>
    public int ReadingCount => Blocks.Sum(block => block.Patterns.Count);

    /// <summary>
    /// The measurements that the first blocks gave, with drift taken out and the references left out.
    /// </summary>
    /// <param name="readings">For each block measured so far, one reading for each of its patterns.</param>
    public MeasurementSet Reduce(IReadOnlyList<IReadOnlyList<Complex>> readings)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(readings.Count, Blocks.Count);
        return DriftCorrection.Apply([.. Blocks.Zip(readings)], Settings.Receiver).AtDistance(Settings.Distance);
    }

    /// <summary>
    /// The nominal beam toward the source: the strongest reading known beforehand, so it shows drift best.
    /// </summary>
    internal static Pattern Reference(Surface surface, Direction direction, int topLevel) =>
        new([.. surface.Hologram(direction).Select(drive => (ushort)(drive >= 0.5 ? topLevel : 0))]);

    // A code is orthogonal only within one direction. Spread over a scan it acts as a random one, and needs three sets.
    private static int PatternsPerDirection(int setSize, PlanSettings settings)
    {
        if (settings.Code == PatternCode.Single)
        {
            return setSize;
        }

        var isPowerOnly = settings.Receiver == Coherence.PowerOnly;
        var mostAtOne = setSize * (isPowerOnly ? PowerSetsAtOneDirection : 1);
        var inScan = setSize * (isPowerOnly ? PowerSetsInScan : SetsInScan);
        var directions = settings.Directions.Count;
        var evenShare = (inScan + directions - 1) / directions;
        return Math.Min(mostAtOne, Math.Max(FewestPerDirection, evenShare));
    }
}
