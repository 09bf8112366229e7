using System.Numerics;
using System.Numerics.Tensors;
using Hil.Core.Kernels;

namespace Hil.Calibration.Optimising;

/// <summary>
/// Lowers the unwanted power on models by changing one element at a time, or two where one does not help. The model's
/// expected miss counts as unwanted power, so the search stays near its start unless going farther pays.
/// </summary>
/// <param name="models">
/// The model of each port. With several, port 0 is wanted and the unwanted power is taken over its power.
/// </param>
/// <param name="misfit">The unwanted ports' mean <see cref="PortScale.Misfit"/>, or zero to go any distance.</param>
/// <param name="floor">Unwanted power that no pattern removes. Below it, only raising port 0 gains anything.</param>
internal sealed class NullSearch(IReadOnlyList<PortModel> models, double misfit, double floor)
{
    // Pairs are tried among this many random moves, which bounds a pass at 20,000 trials.
    private const int MovesToPair = 200;
    private const int MostPairSteps = 3;

    // Each step must gain this share, so that rounding cannot keep the search going.
    private const double LeastGain = 1e-6;

    private readonly int _ports = models.Count;
    private readonly int _levels = models[0].Curve.Length;

    /// <summary>The pattern that the search reaches from a start.</summary>
    /// <param name="atStart">
    /// Each port's value under the start, where it is known better than the models know it.
    /// </param>
    public byte[] From(byte[] start, IEnumerable<Complex> atStart, Random random)
    {
        var pattern = (byte[])start.Clone();

        // The state is each port's value, and last the distance from the start.
        Complex[] state = [.. atStart, 0];
        var pairSteps = 0;
        while (true)
        {
            if (TryBestMove(pattern, start, state))
            {
                continue;
            }

            if (pairSteps == MostPairSteps || !TryBestPair(pattern, start, state, random))
            {
                return pattern;
            }

            pairSteps++;
        }
    }

    private bool TryBestMove(byte[] pattern, byte[] start, Complex[] state)
    {
        Span<Complex> change = stackalloc Complex[_ports + 1];
        var least = Cost(state, change) * (1 - LeastGain);
        var best = -1;
        for (var move = 0; move < pattern.Length * _levels; move++)
        {
            ComputeChange(pattern, start, move, change);
            var cost = Cost(state, change);
            if (cost < least)
            {
                least = cost;
                best = move;
            }
        }

        if (best >= 0)
        {
            Apply(pattern, start, best, state);
        }

        return best >= 0;
    }

    private bool TryBestPair(byte[] pattern, byte[] start, Complex[] state, Random random)
    {
        var moves = Enumerable
            .Range(0, pattern.Length * _levels)
            .Where(move => pattern[move / _levels] != move % _levels)
            .ToArray();
        random.Shuffle(moves);
        var changes = new Complex[Math.Min(MovesToPair, moves.Length)][];
        var afterFirst = new Complex[state.Length];
        var least = Cost(state, afterFirst) * (1 - LeastGain);
        int[] best = [];
        for (var first = 0; first < changes.Length; first++)
        {
            changes[first] = new Complex[state.Length];
            ComputeChange(pattern, start, moves[first], changes[first]);
            TensorPrimitives.Add<Complex>(state, changes[first], afterFirst);
            for (var second = 0; second < first; second++)
            {
                var cost = Cost(afterFirst, changes[second]);
                if (cost < least && moves[first] / _levels != moves[second] / _levels)
                {
                    least = cost;
                    best = [moves[first], moves[second]];
                }
            }
        }

        foreach (var move in best)
        {
            Apply(pattern, start, move, state);
        }

        return best.Length > 0;
    }

    private void Apply(byte[] pattern, byte[] start, int move, Complex[] state)
    {
        Span<Complex> change = stackalloc Complex[_ports + 1];
        ComputeChange(pattern, start, move, change);
        TensorPrimitives.Add<Complex>(state, change, state);
        pattern[move / _levels] = (byte)(move % _levels);
    }

    // A move is an element times the number of levels, plus the level that it goes to.
    private void ComputeChange(byte[] pattern, byte[] start, int move, Span<Complex> change)
    {
        var element = move / _levels;
        var level = (byte)(move % _levels);
        for (var port = 0; port < _ports; port++)
        {
            var model = models[port];
            change[port] = model.Coefficients[element] * (model.Curve[level] - model.Curve[pattern[element]]);
        }

        change[_ports] =
            models[0].Distance(level, start[element]) - models[0].Distance(pattern[element], start[element]);
    }

    private double Cost(ReadOnlySpan<Complex> state, ReadOnlySpan<Complex> change)
    {
        var unmodelledPower = floor + (misfit * (state[_ports] + change[_ports]).Real);
        var first = (state[0] + change[0]).Power();
        if (_ports == 1)
        {
            return first + unmodelledPower;
        }

        var others = 0.0;
        for (var port = 1; port < _ports; port++)
        {
            others += (state[port] + change[port]).Power();
        }

        return ((others / (_ports - 1)) + unmodelledPower) / first;
    }
}
