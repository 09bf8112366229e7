using Hil.Association.Joint;
using Hil.Association.Patterns;
using Hil.Core.Scenarios;

namespace Hil.Association.Learning;

/// <summary>
/// Decides one interval after another from the APs' learnt channels, and remembers each decision as the start of the
/// next. It touches no device.
/// </summary>
/// <param name="plan">Without shadowing or echoes.</param>
internal sealed class IntervalDesigner(Scenario plan, AssociationOptions options)
{
    private Decision? _previous;
    private Decision? _previousPaper;

    /// <summary>The decision that the options ask for.</summary>
    /// <param name="aps">
    /// Null at an AP that has dropped out, whose state is then <paramref name="stateOfLostAp"/>.
    /// </param>
    /// <param name="from">When the patterns will be latched.</param>
    /// <param name="hold">How long they must then last.</param>
    public Decision Decide(
        IReadOnlyList<LearntChannel?> aps,
        Func<int, ApState> stateOfLostAp,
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

        var hall = new HallState(
            plan,
            from,
            [.. aps.Select((ap, l) => ap?.Estimate.State(moments) ?? stateOfLostAp(l))]
        );
        _previous = Associator.Decide(hall with { Previous = _previous }, options, cancellationToken);
        return _previous;
    }

    /// <summary>What Algorithm 1 decides from the same probes.</summary>
    public Decision DecideAsPaper(
        IReadOnlyList<LearntChannel?> aps,
        Func<int, ApState> stateOfLostAp,
        TimeSpan time,
        CancellationToken cancellationToken
    )
    {
        var hall = new HallState(
            plan,
            time,
            [.. aps.Select((ap, l) => ap?.PlanEstimate.State([time]) ?? stateOfLostAp(l))]
        );
        var canSolveP1 = hall.Streams.StreamCount <= DataPatternDesigner.MaxStreams;
        var paper = new AssociationOptions
        {
            Patterns = canSolveP1 ? PatternMethod.Paper : PatternMethod.Equal,
            HysteresisDb = options.HysteresisDb,
            Threads = options.Threads,
        };
        _previousPaper = Associator.Decide(hall with { Previous = _previousPaper }, paper, cancellationToken);
        return _previousPaper;
    }

    /// <summary>Whether one set of rates is better than another, by the utility that joint design raises.</summary>
    public bool IsBetter(IReadOnlyList<double> rates, IReadOnlyList<double> than)
    {
        // A UAV that neither serves says nothing about either.
        const double MinRate = 1e-3;
        double Utility(IReadOnlyList<double> own, IReadOnlyList<double> other)
        {
            double[] counted =
            [
                .. own.Zip(other, (a, b) => Math.Max(a, b) < MinRate ? double.NaN : Math.Max(a, MinRate)),
            ];
            return PowerMean.Log(counted, options.Fairness, new double[counted.Length]);
        }

        return Utility(rates, than) > Utility(than, rates);
    }
}
