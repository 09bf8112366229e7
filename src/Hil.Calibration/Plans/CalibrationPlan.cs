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
    private const int FewestPerDirection = 24;

    public CalibrationPlan(Surface surface, PlanSettings settings)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(settings.LargestBlock, PlanSettings.SmallestBlock);
        ArgumentOutOfRangeException.ThrowIfZero(settings.Directions.Count);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(settings.Repeats ?? 1);
        MeasurementSet.RequireSize("the calibration plan", 0, surface.ElementCount);
        var top = Math.Min(settings.HighestLevel ?? int.MaxValue, surface.WireLevels - 1);
        if (top < 1)
        {
            throw new InputException(
                "the calibration plan: the highest level allowed is "
                    + Invariant($"{top}; at least level 1 is needed. Raise the bias limit.")
            );
        }

        if (settings is { Code: PatternCode.Single, Receiver: Coherence.PowerOnly })
        {
            throw new InputException(
                "the calibration plan: one element at a time shows a "
                    + "power receiver no phases; use the code hadamard or random."
            );
        }

        Settings = settings;
        Rounds = settings.Repeats ?? (settings.TargetErrorDb is null ? 2 : 8);
        var book = new CodeBook(surface.ElementCount, top, settings.Code, settings.Seed);
        var perDirection = PatternsPerDirection(book.SetSize, settings);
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
            .Select(visit => book.VariedFill(perDirection, visit));
        var patternsOfVisits = book.Patterns().Chunk(perDirection).Take(codedVisits).Concat(varied);
        var blocksPerVisit = Math.Ceiling((double)perDirection / PlanBlock.Capacity(settings.LargestBlock));
        Blocks =
        [
            .. from visit in visits.Zip(patternsOfVisits)
            from frequency in frequencies
            let reference = Reference(surface.AtFrequency(frequency), visit.First, top)
            from patterns in visit.Second.Chunk((int)Math.Ceiling(perDirection / blocksPerVisit))
            select PlanBlock.Interleave(visit.First, frequency, patterns, reference),
        ];
    }

    public PlanSettings Settings { get; }

    public IReadOnlyList<PlanBlock> Blocks { get; }

    public int Rounds { get; }

    /// <summary>Any whole number of rounds can be fitted.</summary>
    public int BlocksPerRound => Blocks.Count / Rounds;

    /// <summary>References included.</summary>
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
        var directions = settings.Directions.Count;
        var (atOne, inAll) =
            settings.Receiver == Coherence.PowerOnly ? (5 * setSize, 6 * setSize) : (setSize, 3 * setSize);
        return settings.Code == PatternCode.Single
            ? setSize
            : Math.Min(atOne, Math.Max(FewestPerDirection, (inAll + directions - 1) / directions));
    }
}
