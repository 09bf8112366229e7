using Hil.Calibration.Plans;
using MathNet.Numerics;

namespace Hil.Calibration.Optimising;

/// <summary>How the budget is shared between the first codes, the adaptive batches and the confirmation.</summary>
internal sealed class BatchSchedule
{
    // The constants were chosen by judgement. One reading in this many confirms the result, and as many again show the
    // noise before anything is fitted.
    private const int ReadingsPerRepeat = 32;
    private const int MostRepeats = 16;
    private const int FewestConfirmations = 2;

    // With less than a full set of codes in the budget, this share of the search still goes to adaptive batches.
    private const double LeastAdaptiveShare = 0.15;

    // Few enough for list mode to pay. Magnitudes and nulls take more, because each batch needs the one before it.
    private const int RoundsWithPhase = 4;
    private const int RoundsWithoutPhase = 10;
    private const int ExtraRoundsToNull = 4;

    // Magnitudes show a coefficient's phase only against a strong reading, so this share of rounds first raises each
    // port.
    private const double RaisingShareWithoutPhase = 0.5;

    private readonly OptimiserSettings _settings;
    private readonly HadamardMatrix _hadamard;

    private readonly int _repeats;

    public BatchSchedule(OptimiserSettings settings)
    {
        _settings = settings;
        _hadamard = new HadamardMatrix(settings.ElementCount);
        _repeats = Math.Clamp(settings.Budget / ReadingsPerRepeat, 1, MostRepeats);
        Confirmations = Math.Max(_repeats, FewestConfirmations);
        var searchReadings = settings.Budget - Confirmations - _repeats;
        var fullSet = Math.Max(_hadamard.Order, settings.ElementCount + 1);
        Codes = Math.Min(fullSet, (int)(searchReadings * (1 - LeastAdaptiveShare)));
        var adaptiveReadings = searchReadings - Codes;
        var isRaise = settings.Goal == OptimiserGoal.Raise;
        var roundsToRaise = settings.HasPhase ? RoundsWithPhase : RoundsWithoutPhase;
        var rounds = Math.Min(adaptiveReadings, roundsToRaise + (isRaise ? 0 : ExtraRoundsToNull));
        AdaptiveSizes =
        [
            .. Enumerable.Range(0, rounds).Select(round => (adaptiveReadings + rounds - 1 - round) / rounds),
        ];
        RaisingRounds = settings.HasPhase || isRaise ? 0 : (int)(RaisingShareWithoutPhase * rounds);
    }

    public int Confirmations { get; }

    public IReadOnlyList<int> AdaptiveSizes { get; }

    /// <summary>The first adaptive batches, which raise each port in turn before any is nulled.</summary>
    public int RaisingRounds { get; }

    /// <summary>How many patterns of the first batch are codes. Repeats of some of them follow.</summary>
    public int Codes { get; }

    /// <summary>
    /// Rows of a Hadamard matrix with random columns inverted, which keeps them orthogonal and makes each look random.
    /// </summary>
    public byte[][] FirstBatch(LevelSet levels, Random random)
    {
        var count = _settings.ElementCount;
        var isInverted = Enumerable.Range(0, count).Select(_ => random.Next(2) == 1).ToArray();
        var columns = Combinatorics.GeneratePermutation(count, random);
        var spareColumns = _hadamard.Order - count;
        byte[] Code(int row)
        {
            // Where an element has to take the constant column, one more row, inverted, tells it from the offset.
            var isExtra = row == _hadamard.Order;
            bool IsOn(int n) =>
                _hadamard.IsPlus(row % _hadamard.Order, spareColumns + columns[n]) ^ isInverted[n] ^ isExtra;
            return [.. Enumerable.Range(0, count).Select(n => IsOn(n) ? levels.Highest : (byte)0)];
        }

        return [.. Enumerable.Range(0, Codes + _repeats).Select(index => Code(index % Codes))];
    }
}
