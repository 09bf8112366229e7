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

    /// <summary>Bounds the memory of the remembered outputs, at 16 bytes a channel.</summary>
    private const int MaxRememberedChannels = 4_000_000;

    private readonly HallState _hall;
    private readonly Func<int, int[], Sounding> _sound;
    private readonly SolverBudget _effort;
    private readonly int[] _available;
    private readonly int[][] _sets;
    private readonly SortedSet<int>[] _served;
    private readonly HashSet<int> _stale;
    private readonly Dictionary<(int Ap, string Served), Sounding> _remembered = [];
    private readonly ReceivedSignals _seen;
    private readonly LmmseDetector _detector;

    public ServingSetSearch(HallState hall, ApModel?[] models, DataPatternDesigner designer, int[][] start, SolverBudget effort)
    {
        _hall = hall;
        _effort = effort;
        _available = hall.AvailableAps;
        _sound = (l, served) => models[l]!.Sound(designer.Drives(l, served));
        _sets = Array.ConvertAll(start, set => set.ToArray());
        _served = Array.ConvertAll(hall.Served(start), uavs => new SortedSet<int>(uavs));
        _stale = [.. _available];
        _seen = new ReceivedSignals(hall.Streams, models.Length);
        _detector = LmmseDetector.For(hall.Streams, start.Max(set => set.Length));
    }

    public int[][] Swap()
    {
        var best = SumRate();
        for (var improved = true; improved;)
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

    public int[][] Exhaustive()
    {
        var digits = _sets.Sum(set => SpecialFunctions.BinomialLn(_available.Length, set.Length)) / Math.Log(10);
        if (digits > Math.Log10(MaxCandidates) + 1e-9)
        {
            throw new InputException(
                Invariant($"Exhaustive search of {_sets.Length} UAVs and {_available.Length} APs has about ")
                    + Invariant(
                        $"10^{digits:F1} candidates; at most {MaxCandidates:N0} are allowed. Refine by swap instead."
                    )
            );
        }

        var choices = Array.ConvertAll(_sets, set => Subsets(0, set.Length).ToArray());
        var best = _sets.ToArray();
        var most = SumRate();
        var counter = new int[_sets.Length];
        for (var k = 0; k < _sets.Length; k++)
        {
            Assign(k, choices[k][0]);
        }

        for (var carried = 0; carried < _sets.Length && !_effort.IsExpired;)
        {
            if (SumRate() is var rate && rate > most)
            {
                best = [.. _sets];
                most = rate;
            }

            for (carried = 0; carried < _sets.Length; carried++)
            {
                counter[carried] = (counter[carried] + 1) % choices[carried].Length;
                Assign(carried, choices[carried][counter[carried]]);
                if (counter[carried] > 0)
                {
                    break;
                }
            }
        }

        return best;
    }

    private bool TryExchanges(int uav, int place, ref double best)
    {
        var improved = false;
        foreach (var l in _available.Where(l => !_sets[uav].Contains(l) && !_effort.IsExpired))
        {
            var before = _sets[uav];
            Assign(uav, [.. before[..place], l, .. before[(place + 1)..]]);
            if (SumRate() is var rate && rate > best * (1 + 1e-9))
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

    private IEnumerable<int[]> Subsets(int from, int size) =>
        size == 0
            ?
            [
                [],
            ]
            : Enumerable
                .Range(from, _available.Length - size - from + 1)
                .SelectMany(i => Subsets(i + 1, size - 1).Select(rest => (int[])[_available[i], .. rest]));

    private void Assign(int uav, int[] set)
    {
        foreach (var l in _sets[uav].Except(set))
        {
            _served[l].Remove(uav);
            _stale.Add(l);
        }

        _stale.UnionWith(set.Where(l => _served[l].Add(uav)));
        _sets[uav] = set;
    }

    private double SumRate()
    {
        if ((long)_remembered.Count * _hall.Streams.StreamCount > MaxRememberedChannels)
        {
            _remembered.Clear();
        }

        foreach (var l in _stale.Where(l => _served[l].Count > 0))
        {
            var key = (l, string.Join(',', _served[l]));
            _seen.Set(
                l,
                _remembered.TryGetValue(key, out var known) ? known : _remembered[key] = _sound(l, [.. _served[l]])
            );
        }

        _stale.Clear();
        return _sets.Select((set, k) => _detector.Rate(_seen, k, set)).Sum();
    }
}
