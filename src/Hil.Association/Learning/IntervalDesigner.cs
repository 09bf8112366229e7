using Hil.Association.Joint;
using Hil.Association.Patterns;
using Hil.Core.Scenarios;

namespace Hil.Association.Learning;

/// <summary>
/// From what the APs have concluded to the patterns of one interval after another. It touches no device.
/// </summary>
/// <param name="plan">Without shadowing or echoes.</param>
internal sealed class IntervalDesigner(Scenario plan, AssociationOptions options)
{
    private Decision? _previous;
    private Decision? _previousPaper;

    /// <summary>The decision that the options ask for.</summary>
    /// <param name="aps">Null at an AP that has dropped out, whose state is then <paramref name="absent"/>.</param>
    /// <param name="from">When the patterns will be latched.</param>
    /// <param name="hold">How long they must then last.</param>
    public Decision Decide(
        IReadOnlyList<LearntChannel?> aps,
        Func<int, ApState> absent,
        TimeSpan from,
        TimeSpan hold,
        CancellationToken cancellationToken
    )
    {
        var moments = HeldPatterns.DesignTimes(from, hold);
        if (moments.Length == 1 && aps.Any(ap => ap?.Finding.Basis == DesignBasis.Statistics))
        {
            // Statistics need several draws, even of one moment.
            moments = [.. Enumerable.Repeat(from, HeldPatterns.DirectMoments)];
        }

        var hall = new HallState(plan, from, [.. aps.Select((ap, l) => ap?.Estimate.State(moments) ?? absent(l))]);
        return _previous = Associator.Decide(hall with { Previous = _previous }, options, cancellationToken);
    }

    /// <summary>What Algorithm 1 decides from the same probes.</summary>
    public Decision DecideAsPaper(
        IReadOnlyList<LearntChannel?> aps,
        Func<int, ApState> absent,
        TimeSpan time,
        CancellationToken cancellationToken
    )
    {
        var hall = new HallState(plan, time, [.. aps.Select((ap, l) => ap?.PlanEstimate.State([time]) ?? absent(l))]);
        var paper = new AssociationOptions
        {
            Patterns = hall.Streams.StreamCount <= DataPatternDesigner.MaxStreams ? PatternMethod.Paper : PatternMethod.Equal,
            HysteresisDb = options.HysteresisDb,
            Threads = options.Threads,
        };
        return _previousPaper = Associator.Decide(hall with { Previous = _previousPaper }, paper, cancellationToken);
    }

    /// <summary>Whether one set of rates is better than another, by the utility that joint design raises.</summary>
    public bool IsBetter(IReadOnlyList<double> rates, IReadOnlyList<double> than)
    {
        // A UAV that neither serves says nothing about either.
        const double LeastRate = 1e-3;
        double Utility(IReadOnlyList<double> of, IReadOnlyList<double> other)
        {
            double[] counted =
            [
                .. of.Zip(other, (a, b) => Math.Max(a, b) < LeastRate ? double.NaN : Math.Max(a, LeastRate)),
            ];
            return PowerMean.Log(counted, options.Fairness, new double[counted.Length]);
        }

        return Utility(rates, than) > Utility(than, rates);
    }
}
