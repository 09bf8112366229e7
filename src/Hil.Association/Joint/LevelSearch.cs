using Hil.Core.Kernels;

namespace Hil.Association.Joint;

/// <summary>
/// Puts one AP's drives on the levels whose modes lie nearest to a target. Each element keeps its nearest level or
/// takes one neighbouring level, and a tabu search chooses which. The constants were chosen by judgement.
/// </summary>
internal sealed class LevelSearch(ReducedOrderAp ap, int levelCount, Random random)
{
    /// <summary>A drive within this share of a step from a level counts as on it.</summary>
    private const double OnLevelTolerance = 0.01;

    /// <summary>
    /// An element whose whole swing gives less power is left out: its move is free, and would fill the search.
    /// </summary>
    private const double MinElementPower = 1e-3;

    private const int ElementsPerCandidate = 6;
    private const int CandidatesBeyondUnknowns = 8;
    private const int MinCandidates = 40;
    private const int MaxCandidates = 128;

    private readonly TabuSearch _search = new(2 * ap.Channel.Rank, CandidateCount(ap));
    private readonly float[] _modeChange = new float[2 * ap.Channel.Rank];

    /// <summary>Drives on the levels, near the given ones, after so many moves of the search.</summary>
    public double[] Nearest(double[] drives, float[] target, int moves)
    {
        var topLevel = levelCount - 1.0;
        var rounded = Array.ConvertAll(drives, drive => Math.Round(drive * topLevel) / topLevel);
        var residual = ap.Residual(target, rounded);
        var alternatives = new double[drives.Length];
        var certainties = new double[drives.Length];
        var order = new int[drives.Length];
        for (var n = 0; n < drives.Length; n++)
        {
            var level = Math.Round(drives[n] * topLevel);
            var roundingError = (drives[n] - rounded[n]) * topLevel;
            alternatives[n] = (level + StepToNeighbour(level, roundingError)) / topLevel;
            certainties[n] = Certainty(n, roundingError);
            order[n] = n;
        }

        Array.Sort(certainties, order);
        var candidates = order[..CandidateCount(ap)];
        for (var i = 0; i < candidates.Length; i++)
        {
            var n = candidates[i];
            var gain = Gain(n, rounded[n], alternatives[n], residual);
            _search.SetCandidate(i, gain, _modeChange);
        }

        var isChosen = _search.Run(moves, random);
        for (var i = 0; i < candidates.Length; i++)
        {
            if (isChosen[i])
            {
                rounded[candidates[i]] = alternatives[candidates[i]];
            }
        }

        return rounded;
    }

    /// <summary>
    /// Only the least certain elements are searched. Given all, the search wanders among moves that never pay.
    /// </summary>
    private static int CandidateCount(ReducedOrderAp ap)
    {
        var elementCount = ap.Amplitudes.Count;
        var wanted = Math.Max(elementCount / ElementsPerCandidate, (2 * ap.Channel.Rank) + CandidatesBeyondUnknowns);
        return Math.Min(elementCount, Math.Clamp(wanted, MinCandidates, MaxCandidates));
    }

    /// <summary>+1 or -1: inward from the end levels, else toward the unrounded drive, else at random.</summary>
    private int StepToNeighbour(double level, double roundingError)
    {
        if (level == 0)
        {
            return 1;
        }

        if (level == levelCount - 1)
        {
            return -1;
        }

        return Math.Abs(roundingError) > OnLevelTolerance ? Math.Sign(roundingError) : (2 * random.Next(2)) - 1;
    }

    /// <summary>
    /// How sure an element's nearest level is. One that the relaxation pushed past a bound belongs at that bound. The
    /// others are less sure the more they were rounded, and take turns at random when they are on a level.
    /// </summary>
    private double Certainty(int element, double roundingError)
    {
        if (ap.Levels.Swing(element) == 0)
        {
            return double.PositiveInfinity;
        }

        var relaxed = ap.Amplitudes.Values[element];
        var excess = Math.Abs(relaxed - Math.Clamp(relaxed, 0, 1));
        return excess > 0 ? excess : -Math.Abs(roundingError) - (OnLevelTolerance * random.NextDouble());
    }

    /// <summary>
    /// By how much this move alone would shrink the squared residual r, less the noise it would add: 2 d . r - |d|^2 -
    /// noise. It leaves d, the change of the modes, in <see cref="_modeChange"/>.
    /// </summary>
    private float Gain(int element, double fromDrive, double toDrive, float[] residual)
    {
        var before = ap.Levels.Amplitude(element, fromDrive);
        var after = ap.Levels.Amplitude(element, toDrive);
        ap.Channel.ModeChange(element, after - before, _modeChange);
        var power = FloatSpans.SumOfSquares(_modeChange);
        var fullSwingPower = power * (levelCount - 1f) * (levelCount - 1f);
        if (fullSwingPower < MinElementPower)
        {
            return float.NegativeInfinity;
        }

        var addedNoise =
            ap.Amplitudes.ElementNoise * power / (after - before).Power() * (after.Power() - before.Power());
        return (2 * FloatSpans.Dot(_modeChange, residual)) - power - (float)addedNoise;
    }
}
