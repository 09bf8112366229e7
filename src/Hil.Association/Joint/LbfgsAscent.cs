
namespace Hil.Association.Joint;

/// <summary>
/// Maximises the utility over the relaxed amplitudes of all APs, by preconditioned L-BFGS with a backtracking line
/// search (Nocedal and Wright, Numerical Optimization, algorithms 7.4 and 3.1).
/// </summary>
internal sealed class LbfgsAscent
{
    /// <summary>The number of correction pairs that are kept.</summary>
    private const int HistoryLength = 4;

    /// <summary>
    /// c1 of the Armijo condition, at its textbook value. The other constants were chosen by judgement.
    /// </summary>
    private const double ArmijoShare = 1e-4;

    private const int MaxBacktracks = 10;
    private const double MinBacktrackFactor = 0.1;
    private const double MaxBacktrackFactor = 0.5;

    /// <summary>While an iteration gains more utility than this, the run goes on past its fewest iterations.</summary>
    private const double MinGainToContinue = 5e-4;

    /// <summary>
    /// The factors on the initial inverse Hessian's scale, after a shortened step and after a full one.
    /// </summary>
    private const float ScaleDecrease = 0.6f;
    private const float ScaleIncrease = 1.15f;
    private const float MinScale = 0.01f;

    /// <summary>A pair with less curvature is dropped, which keeps the inverse Hessian positive definite.</summary>
    private const float MinCurvature = 1e-12f;

    private readonly ReducedOrderAp[] _aps;
    private readonly Preconditioner[] _preconditioners;

    /// <summary>Where each AP's amplitudes lie in the vectors below.</summary>
    private readonly Range[] _ranges;
    private readonly FairUtility _utility;
    private readonly SolverBudget _budget;
    private readonly SolverBudget _iterationBudget;
    private readonly Action<int> _applyTrial;
    private readonly Action<int> _computeGradient;
    private readonly CorrectionPair[] _history;
    private readonly float[] _gradient;
    private readonly float[] _direction;
    private readonly float[] _point;
    private readonly float[] _trial;
    private int _pairCount;

    /// <param name="iterationBudget">For the short pieces of work within an iteration.</param>
    public LbfgsAscent(ReducedOrderAp[] aps, FairUtility utility, SolverBudget budget, SolverBudget iterationBudget)
    {
        _aps = aps;
        _utility = utility;
        _budget = budget;
        _iterationBudget = iterationBudget;
        _preconditioners = Array.ConvertAll(aps, ap => new Preconditioner(ap));
        _ranges = new Range[aps.Length];
        var size = 0;
        for (var i = 0; i < aps.Length; i++)
        {
            var start = size;
            size += aps[i].Amplitudes.Values.Length;
            _ranges[i] = start..size;
        }

        _gradient = new float[size];
        _direction = new float[size];
        _point = new float[size];
        _trial = new float[size];
        _history = [.. Enumerable.Range(0, HistoryLength).Select(_ => new CorrectionPair(size))];

        // The delegates are made once, so that an iteration allocates none.
        _applyTrial = ApplyTrial;
        _computeGradient = ComputeGradient;
    }

    /// <summary>Starts from the APs' amplitudes as last published, and leaves the result published.</summary>
    public void Run(ContinuationStep step)
    {
        var value = _utility.Evaluate();
        _budget.For(_aps.Length, i =>
        {
            _aps[i].Amplitudes.Values.CopyTo(_point.AsSpan(_ranges[i]));
            ComputeGradient(i);
            if (!step.OnlyRaisesFairness)
            {
                _preconditioners[i].Refresh();
            }
        });
        _pairCount = 0;
        var scale = 1f;
        var smoothedGain = 0.0;
        var iterationLimit = step.MinIterations;
        for (var iteration = 0; iteration < iterationLimit && !_budget.IsExpired; iteration++)
        {
            var before = value;
            ChooseDirection(scale);
            var stepLength = SearchLine(ref value);
            if (!(stepLength > 0))
            {
                _point.CopyTo(_trial, 0);
                _iterationBudget.For(_aps.Length, _applyTrial);
                return;
            }

            UpdateGradientAndHistory(stepLength);
            scale = Math.Clamp(scale * (stepLength < 1 ? ScaleDecrease : ScaleIncrease), MinScale, 1);
            smoothedGain = (smoothedGain + value - before) / 2;
            iterationLimit = smoothedGain > MinGainToContinue ? step.MaxIterations : step.MinIterations;
        }
    }

    private void ApplyTrial(int ap)
    {
        _trial.AsSpan(_ranges[ap]).CopyTo(_aps[ap].Amplitudes.Values);
        _aps[ap].PublishRelaxed(_utility.Signals);
    }

    private void ComputeGradient(int ap) => _aps[ap].Gradient(_utility, _gradient.AsSpan(_ranges[ap]));

    /// <summary>The two-loop recursion, with the scaled preconditioner as the initial inverse Hessian.</summary>
    private void ChooseDirection(float scale)
    {
        _gradient.CopyTo(_direction, 0);
        var oldest = Math.Max(0, _pairCount - HistoryLength);
        for (var i = _pairCount - 1; i >= oldest; i--)
        {
            var pair = _history[i % HistoryLength];
            pair.Alpha = FloatSpans.Dot(pair.Step, _direction) / pair.Curvature;
            FloatSpans.MultiplyAdd(pair.GradientChange, -pair.Alpha, _direction, _direction);
        }

        for (var ap = 0; ap < _aps.Length; ap++)
        {
            _preconditioners[ap].Apply(_direction.AsSpan(_ranges[ap]));
        }

        FloatSpans.Multiply(_direction, scale, _direction);
        for (var i = oldest; i < _pairCount; i++)
        {
            var pair = _history[i % HistoryLength];
            var beta = FloatSpans.Dot(pair.GradientChange, _direction) / pair.Curvature;
            FloatSpans.MultiplyAdd(pair.Step, pair.Alpha - beta, _direction, _direction);
        }
    }

    /// <summary>Moves along the direction, and returns the share of it that was taken; 0 when no step gains.</summary>
    private float SearchLine(ref double value)
    {
        var slope = FloatSpans.Dot(_gradient, _direction);
        var stepLength = 1f;
        for (var backtrack = 0; slope > 0 && backtrack < MaxBacktracks; backtrack++)
        {
            FloatSpans.MultiplyAdd(_direction, stepLength, _point, _trial);
            _iterationBudget.For(_aps.Length, _applyTrial);
            var reached = _utility.Evaluate();
            if (double.IsFinite(reached) && reached >= value + (ArmijoShare * stepLength * slope))
            {
                _trial.CopyTo(_point, 0);
                value = reached;
                return stepLength;
            }

            // The vertex of the parabola through both values and the slope, as a share of this step.
            var vertex = 0.5 * stepLength * slope / (value + (stepLength * slope) - reached);
            var factor = vertex > MinBacktrackFactor ? Math.Min(vertex, MaxBacktrackFactor) : MinBacktrackFactor;
            stepLength *= (float)factor;
        }

        return 0;
    }

    private void UpdateGradientAndHistory(float stepLength)
    {
        // The trial point's buffer is free until the next line search.
        var gradientChange = _trial;
        _gradient.CopyTo(gradientChange, 0);
        _iterationBudget.For(_aps.Length, _computeGradient);
        FloatSpans.Subtract(gradientChange, _gradient, gradientChange);
        var curvature = stepLength * FloatSpans.Dot(_direction, gradientChange);
        if (curvature > MinCurvature)
        {
            var pair = _history[_pairCount % HistoryLength];
            FloatSpans.Multiply(_direction, stepLength, pair.Step);
            gradientChange.CopyTo(pair.GradientChange, 0);
            pair.Curvature = curvature;
            _pairCount++;
        }
    }

    /// <summary>One iteration's step s, the fall y of the gradient over it, and the curvature s . y.</summary>
    private sealed class CorrectionPair(int size)
    {
        public float[] Step { get; } = new float[size];

        public float[] GradientChange { get; } = new float[size];

        public float Curvature { get; set; }

        /// <summary>Kept from the recursion's first loop for its second.</summary>
        public float Alpha { get; set; }
    }
}
