using System.Numerics.Tensors;
using Hil.Association.Rules;
using Hil.Core.Randomness;

namespace Hil.Association.Joint;

/// <summary>One pass of joint design: relax stage by stage, realise on the hardware, and polish.</summary>
internal sealed class JointDesignPass
{
    /// <summary>
    /// The share of the time to a deadline that the relaxation may take. Stages are skipped to keep to it.
    /// </summary>
    private const double RelaxationShare = 0.75;
    private const int RoundingMoves = 1200;
    private const int PolishingMoves = 400;
    private const int MaxPolishingSweeps = 8;
    private const double WorthAnotherSweep = 3e-3;
    private const int LeastWavesToShareAStep = 4000;
    private const int StagesPerLinearisation = 3;

    private readonly HallState _hall;
    private readonly AssociationOptions _options;
    private readonly SolverBudget _effort;
    private readonly SolverBudget _stepEffort;
    private readonly List<ContinuationStep> _stages;
    private readonly ReducedOrderAp[] _aps;
    private readonly FairUtility _utility;
    private readonly FixedPatternSetSearch _reselection;
    private readonly int[] _sizes;
    private readonly int _variant;

    public JointDesignPass(
        HallState hall,
        ApModel?[] models,
        int[] sizes,
        int variant,
        AssociationOptions options,
        SolverBudget effort
    )
    {
        var available = hall.AvailableAps;
        _hall = hall;
        _sizes = sizes;
        _variant = variant;
        _options = options;
        _effort = effort;
        _stages = ContinuationStep.Schedule(hall, options.Fairness, variant);
        _aps = effort.Map(available.Length, i => new ReducedOrderAp(
            hall.Aps[available[i]],
            models[available[i]]!.Levels,
            hall.Streams,
            available[i]
        ));
        _stepEffort =
            _aps.Sum(ap => (long)ap.Channel.WaveCount) < LeastWavesToShareAStep ? effort.OnOneThread() : effort;
        _utility = new FairUtility(
            hall,
            _aps[0].State.MomentCount,
            Math.Min(available.Length, sizes.Max() + _stages[0].SpareAps + 1),
            _stepEffort
        );
        _reselection = new FixedPatternSetSearch(_utility, available, hall.Previous?.Serving, options.HysteresisDb);
    }

    /// <summary>The best of the new plan, <paramref name="start"/> and the last interval's plan.</summary>
    public (CandidateSolution Plan, double Utility) Run(CandidateSolution start, double[][] scores)
    {
        var warm = Carried(start);
        Relax(warm ?? start, scores);
        var best = new[] { Realise(), warm, start }.OfType<CandidateSolution>().MaxBy(Utility)!;
        var utility = Utility(best);
        return (best with { Serving = [.. best.Serving.Select((set, k) => _reselection.Rank(k, set))] }, utility);
    }

    /// <summary>
    /// The last interval's plan, with the gaps that APs have left filled from <paramref name="start"/>.
    /// </summary>
    private CandidateSolution? Carried(CandidateSolution start) =>
        _hall.Previous is not { } previous
            ? null
            : new CandidateSolution(
                [
                    .. start.Serving.Select(
                        (set, k) =>
                            previous.Serving[k].Where(l => _hall.Aps[l].Available).Union(set).Take(_sizes[k]).ToArray()
                    ),
                ],
                [
                    .. start.Drives.Select(
                        (drives, l) => previous.Drives[l].Any(drive => drive > 0) ? [.. previous.Drives[l]] : drives
                    ),
                ]
            );

    private void Relax(CandidateSolution start, double[][] scores)
    {
        var available = _hall.AvailableAps;
        _utility.Serving =
        [
            .. start.Serving.Select(
                (set, k) =>
                    set.Union(ServingSets.Rank(available, scores, k)).Take(_sizes[k] + _stages[0].SpareAps).ToArray()
            ),
        ];
        _effort.For(_aps.Length, i => Load(_aps[i], start.Drives[_aps[i].Index]));
        var ascent = new LbfgsAscent(_aps, _utility, _effort, _stepEffort);
        var begun = _effort.ElapsedShare;
        var shaping = _stages.Count(stage => !stage.Sharpens);
        for (var i = 0; i < _stages.Count && _effort.ElapsedShare < RelaxationShare; i++)
        {
            i = Math.Max(
                i,
                Math.Min((int)((_effort.ElapsedShare - begun) / (RelaxationShare - begun) * shaping), shaping - 1)
            );
            var stage = _stages[i];
            var relinearise = i > 0 && i % StagesPerLinearisation == 0;
            _utility.Fairness = stage.Fairness;
            if (!stage.Sharpens)
            {
                _effort.For(_aps.Length, a => Prepare(_aps[a], stage, relinearise));
                Reselect(stage.SpareAps, stage.Exchanges);
            }

            ascent.Run(stage);
        }

        _utility.Fairness = _options.Fairness;
    }

    // A little noise breaks the symmetries in which the gradient would keep the amplitudes, and much makes a later
    // attempt a new one.
    private void Load(ReducedOrderAp ap, double[] drives)
    {
        var random = SeededRandom.Create(_variant, "joint start", ap.Index);
        var idle = drives.All(drive => drive == 0);
        var jitter =
            _hall.Previous is not null ? 0.01
            : _variant == 0 ? 0.1
            : 2;
        for (var n = 0; n < drives.Length; n++)
        {
            ap.Amplitudes.Values[n] = (float)(
                (idle ? 0.5 : ap.Levels.Amplitude(n, drives[n]).Real) + random.NextUniform(-jitter, jitter)
            );
        }

        ap.Linearise();
        ap.Observe(_utility.Signals);
    }

    private void Prepare(ReducedOrderAp ap, ContinuationStep stage, bool relinearise)
    {
        ap.Amplitudes.Penalty = stage.Penalty(ap.TypicalNoise);
        ap.Shrink();
        if (relinearise && ap.IsLoaded)
        {
            ap.Linearise();
        }

        ap.Observe(_utility.Signals);
    }

    private CandidateSolution Realise()
    {
        var drives = _hall.Aps.Select(ap => new double[ap.Response.Surface.ElementCount]).ToArray();
        var searches = _effort.Map(_aps.Length, i =>
        {
            var ap = _aps[i];
            var target = _aps[i].Modes;
            var search =
                ap.State.Response.Surface.Levels is { } levels && target.Length > 0
                    ? new LevelSearch(ap, levels, SeededRandom.Create(0, "level search", ap.Index))
                    : null;
            var continuous = target.Length > 0 ? DriveFit.Drives(ap, target, _effort) : drives[ap.Index];
            drives[ap.Index] = search?.Nearest(continuous, target, RoundingMoves) ?? continuous;
            ap.Observe(_utility.Signals, drives[ap.Index]);
            return search;
        });
        Reselect(0, exchange: true);
        var value = _utility.Evaluate();
        for (
            var (sweep, before) = (0, double.NegativeInfinity);
            sweep < MaxPolishingSweeps && value > before + WorthAnotherSweep;
            sweep++
        )
        {
            before = value;
            for (var i = 0; i < _aps.Length && !_effort.IsExpired; i++)
            {
                value = searches[i] is { } search ? Polish(_aps[i], search, drives, value) : value;
            }
        }

        return new CandidateSolution(_utility.Serving, drives);
    }

    // Nearby, the utility rises by at least pull . change - stiffness |change|^2, which peaks at this target.
    private double Polish(ReducedOrderAp ap, LevelSearch search, double[][] drives, double value)
    {
        ap.Pull(_utility);
        var target = ap.Modes;
        TensorPrimitives.MultiplyAdd(ap.ModePull, (float)(0.5 / ap.Stiffness), target, target);
        var trial = search.Nearest(drives[ap.Index], target, PolishingMoves);
        ap.Observe(_utility.Signals, trial);
        if (_utility.Evaluate(ap.Index) is var reached && reached >= value)
        {
            drives[ap.Index] = trial;
            return reached;
        }

        ap.Observe(_utility.Signals, drives[ap.Index]);
        return _utility.Evaluate(ap.Index);
    }

    private void Reselect(int spare, bool exchange)
    {
        var serving = _utility.Serving;
        _utility.Serving = _effort.Map(serving.Length, k =>
        {
            var set = _reselection.Prune(k, serving[k], _sizes[k] + spare);
            return exchange ? _reselection.Exchange(k, set) : set;
        });
    }

    private double Utility(CandidateSolution plan)
    {
        _effort.For(_aps.Length, i => _aps[i].Observe(_utility.Signals, plan.Drives[_aps[i].Index]));
        _utility.Serving = plan.Serving;
        return _utility.Evaluate();
    }
}
