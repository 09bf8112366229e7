using Hil.Association.Patterns;
using Hil.Association.Rates;
using Hil.Core.Input;
using MathNet.Numerics;
using static System.FormattableString;

namespace Hil.Association.Rules;

/// <summary>
/// Searches serving sets of the same sizes for the highest exact sum rate. An AP's pattern is designed anew whenever
/// its UAVs change.
/// </summary>
internal sealed class ServingSetSearch
{
    private const double MaxCandidates = 1e6;

    /// <summary>Smaller differences are rounding error.</summary>
    private const double Tolerance = 1e-9;

    /// <summary>Bounds the memory of the cached soundings, at 16 bytes a channel.</summary>
    private const int MaxCachedChannels = 4_000_000;

    private readonly HallState _hall;
    private readonly Func<int, int[], Sounding> _sound;
    private readonly SolverBudget _budget;
    private readonly int[] _available;
    private readonly int[][] _sets;
    private readonly SortedSet<int>[] _served;
    private readonly HashSet<int> _changedAps;
    private readonly Dictionary<(int Ap, string Served), Sounding> _soundingCache = [];
    private readonly ReceivedSignals _signals;
    private readonly LmmseDetector _detector;

    public ServingSetSearch(
        HallState hall,
        ApModel?[] models,
        DataPatternDesigner designer,
        int[][] start,
        SolverBudget budget
    )
    {
        _hall = hall;
        _budget = budget;
        _available = hall.AvailableAps;
        _sound = (l, served) => models[l]!.Sound(designer.Drives(l, served));
        _sets = Array.ConvertAll(start, set => set.ToArray());
        _served = Array.ConvertAll(hall.Served(start), uavs => new SortedSet<int>(uavs));
        _changedAps = [.. _available];
        _signals = new ReceivedSignals(hall.Streams, models.Length);
        _detector = LmmseDetector.For(hall.Streams, start.Max(set => set.Length));
    }

    /// <summary>Exchanges one AP of one UAV at a time, until no exchange raises the sum rate.</summary>
    public int[][] Swap()
    {
        var best = SumRate();
        var improved = true;
        while (improved)
        {
            improved = false;
            for (var k = 0; k < _sets.Length; k++)
            {
                for (var place = 0; place < _sets[k].Length; place++)
                {
                    improved |= TryExchanges(k, place, ref best);
                }
            }
        }

        return _sets;
    }

    /// <summary>Tries every combination of sets, or as many as the deadline allows.</summary>
    public int[][] Exhaustive()
    {
        var log10Candidates =
            _sets.Sum(set => SpecialFunctions.BinomialLn(_available.Length, set.Length)) / Math.Log(10);
        if (log10Candidates > Math.Log10(MaxCandidates) + Tolerance)
        {
            throw new InputException(
                Invariant($"Exhaustive search of {_sets.Length} UAVs and {_available.Length} APs has about ")
                    + Invariant($"10^{log10Candidates:F1} candidates; at most ")
                    + Invariant($"{MaxCandidates:N0} are allowed. Refine by swap instead.")
            );
        }

        var choices = Array.ConvertAll(_sets, set => Subsets(0, set.Length).ToArray());
        var best = _sets.ToArray();
        var bestRate = SumRate();
        var choiceIndices = new int[_sets.Length];
        for (var k = 0; k < _sets.Length; k++)
        {
            Assign(k, choices[k][0]);
        }

        var hasMore = true;
        while (hasMore && !_budget.IsExpired)
        {
            var rate = SumRate();
            if (rate > bestRate)
            {
                best = [.. _sets];
                bestRate = rate;
            }

            hasMore = AssignNextCombination(choices, choiceIndices);
        }

        return best;
    }

    /// <summary>Counts the indices up like the digits of a number. False once they have wrapped round.</summary>
    private bool AssignNextCombination(int[][][] choices, int[] choiceIndices)
    {
        for (var k = 0; k < _sets.Length; k++)
        {
            choiceIndices[k] = (choiceIndices[k] + 1) % choices[k].Length;
            Assign(k, choices[k][choiceIndices[k]]);
            if (choiceIndices[k] > 0)
            {
                return true;
            }
        }

        return false;
    }

    private bool TryExchanges(int uav, int place, ref double best)
    {
        var improved = false;
        foreach (var l in _available.Where(l => !_sets[uav].Contains(l) && !_budget.IsExpired))
        {
            var before = _sets[uav];
            Assign(uav, [.. before[..place], l, .. before[(place + 1)..]]);
            var rate = SumRate();
            if (rate > best * (1 + Tolerance))
            {
                best = rate;
                improved = true;
            }
            else
            {
                Assign(uav, before);
            }
        }

        return improved;
    }

    /// <summary>Every subset of this size of the available APs from one index on, in lexicographic order.</summary>
    private IEnumerable<int[]> Subsets(int from, int size)
    {
        if (size == 0)
        {
            yield return [];
            yield break;
        }

        for (var first = from; first + size <= _available.Length; first++)
        {
            foreach (var rest in Subsets(first + 1, size - 1))
            {
                yield return [_available[first], .. rest];
            }
        }
    }

    private void Assign(int uav, int[] set)
    {
        foreach (var l in _sets[uav].Except(set))
        {
            _served[l].Remove(uav);
            _changedAps.Add(l);
        }

        foreach (var l in set)
        {
            if (_served[l].Add(uav))
            {
                _changedAps.Add(l);
            }
        }
        _sets[uav] = set;
    }

    private double SumRate()
    {
        if ((long)_soundingCache.Count * _hall.Streams.StreamCount > MaxCachedChannels)
        {
            _soundingCache.Clear();
        }

        foreach (var l in _changedAps.Where(l => _served[l].Count > 0))
        {
            var key = (l, string.Join(',', _served[l]));
            if (!_soundingCache.TryGetValue(key, out var sounding))
            {
                sounding = _sound(l, [.. _served[l]]);
                _soundingCache[key] = sounding;
            }

            _signals.Set(l, sounding);
        }

        _changedAps.Clear();
        return _sets.Select((set, k) => _detector.Rate(_signals, k, set)).Sum();
    }
}
