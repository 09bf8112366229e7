using System.Runtime.CompilerServices;
using Hil.Core.Surfaces;

namespace Hil.Calibration.Steering;

/// <summary>
/// Changes one element at a time: first downhill, then by a tabu search, which takes the best move even uphill and does
/// not undo it at once. It remembers the pattern of highest merit that it passed.
/// </summary>
internal sealed class LocalSearch
{
    // The constants were chosen by judgement.
    public const int MostSweeps = 20;

    // Gains below this, in nepers of power, are not worth another sweep.
    private const double LeastGain = 1e-7;

    // An element that moved is tabu for 2 to this many steps, and for no more than half of the elements' number.
    private const int LongestTenure = 20;

    private readonly TrackedPattern _pattern;
    private readonly PatternCost _cost;
    private readonly LevelRange _range;
    private readonly int[] _steps;
    private readonly ushort[] _best;
    private double _bestMerit;

    public LocalSearch(TrackedPattern pattern, PatternCost cost, LevelRange range)
    {
        _pattern = pattern;
        _cost = cost;
        _range = range;
        _steps = range.Steps();
        _best = pattern.Levels.ToArray();
        _bestMerit = cost.MeritOf(pattern);
    }

    public Pattern Best => new(_best);

    public Pattern Current => new(_pattern.Levels);

    /// <summary>Coordinate descent: gives each element in turn its best level, until a sweep gains nothing.</summary>
    public void Descend(Random random, CancellationToken cancellationToken)
    {
        int[] order = [.. Enumerable.Range(0, _best.Length)];
        var cost = _cost.Of(_pattern);
        for (var sweep = 0; sweep < MostSweeps; sweep++)
        {
            var before = cost;
            random.Shuffle(order);
            foreach (var element in order)
            {
                cancellationToken.ThrowIfCancellationRequested();
                if (BestMove(element, ref cost) is { } move)
                {
                    _pattern.Apply(move);
                }
            }

            KeepIfBest();
            if (before - cost < LeastGain)
            {
                return;
            }
        }
    }

    /// <summary>The tabu search, for this many steps.</summary>
    public void Explore(int steps, Random random, CancellationToken cancellationToken)
    {
        var tabuUntil = new int[_best.Length];
        var longestTenure = Math.Clamp(_best.Length / 2, 2, LongestTenure);
        for (var step = 0; step < steps; step++)
        {
            cancellationToken.ThrowIfCancellationRequested();
            var cost = double.MaxValue;
            LevelChange? best = null;
            for (var element = 0; element < _best.Length; element++)
            {
                if (tabuUntil[element] <= step)
                {
                    best = BestMove(element, ref cost) ?? best;
                }
            }

            if (best is { } move)
            {
                _pattern.Apply(move);
                tabuUntil[move.Element] = step + 1 + random.Next(2, longestTenure + 1);
                KeepIfBest();
            }
        }
    }

    // Null when no move gets below the cost to beat, which is otherwise lowered.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private LevelChange? BestMove(int element, ref double costToBeat)
    {
        LevelChange? best = null;
        foreach (var step in _steps)
        {
            var level = _pattern.Levels[element] + step;
            if (!_range.Contains(level))
            {
                continue;
            }

            var move = _pattern.Consider(element, level);
            var cost = move.Factor == 0 ? double.MaxValue : _cost.After(_pattern, move);
            if (cost < costToBeat)
            {
                costToBeat = cost;
                best = move;
            }
        }

        return best;
    }

    private void KeepIfBest()
    {
        var merit = _cost.MeritOf(_pattern);
        if (merit > _bestMerit)
        {
            _bestMerit = merit;
            _pattern.Levels.CopyTo(_best);
        }
    }
}
