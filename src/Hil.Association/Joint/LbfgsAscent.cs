using System.Numerics.Tensors;

namespace Hil.Association.Joint;

/// <summary>Raises the utility over the relaxed amplitudes of all APs by preconditioned L-BFGS.</summary>
internal sealed class LbfgsAscent
{
    private const int Memory = 4;
    private const int MaxBacktracks = 10;
    private const double SufficientRise = 1e-4;

    /// <summary>A stage that still gains this share a step goes on past its fewest steps.</summary>
    private const double BriskRise = 5e-4;

    private readonly ReducedOrderAp[] _aps;
    private readonly Preconditioner[] _preconditioners;
    private readonly Range[] _parts;
    private readonly FairUtility _utility;
    private readonly SolverBudget _effort;
    private readonly SolverBudget _stepEffort;
    private readonly Action<int> _move;
    private readonly Action<int> _differentiate;
    private readonly (float[] Step, float[] Change, float Curvature, float Share)[] _pairs;
    private readonly float[] _gradient;
    private readonly float[] _direction;
    private readonly float[] _point;
    private readonly float[] _trial;
    private int _remembered;

    /// <param name="stepEffort">For the short pieces of work within a step.</param>
    public LbfgsAscent(ReducedOrderAp[] aps, FairUtility utility, SolverBudget effort, SolverBudget stepEffort)
    {
        _aps = aps;
        _utility = utility;
        _effort = effort;
        _stepEffort = stepEffort;
        _preconditioners = Array.ConvertAll(aps, ap => new Preconditioner(ap));
        var size = 0;
        _parts = Array.ConvertAll(aps, ap => size..(size += ap.Amplitudes.Values.Length));
        _gradient = new float[size];
        _direction = new float[size];
        _point = new float[size];
        _trial = new float[size];
        _pairs = [.. Enumerable.Range(0, Memory).Select(_ => (new float[size], new float[size], 0f, 0f))];
        _move = i =>
        {
            _trial.AsSpan(_parts[i]).CopyTo(aps[i].Amplitudes.Values);
            aps[i].Observe(utility.Signals);
        };
        _differentiate = i => aps[i].Gradient(utility, _gradient.AsSpan(_parts[i]));
    }

    /// <summary>Starts from the APs' amplitudes as last observed, and leaves them observed.</summary>
    public void Run(ContinuationStep stage)
    {
        var value = _utility.Evaluate();
        _effort.For(_aps.Length, i =>
        {
            _aps[i].Amplitudes.Values.CopyTo(_point.AsSpan(_parts[i]));
            _differentiate(i);
            if (!stage.Sharpens)
            {
                _preconditioners[i].Refresh();
            }
        });
        _remembered = 0;
        var scale = 1f;
        var rise = 0.0;
        for (
            var iteration = 0;
            iteration < (rise > BriskRise ? stage.MostSteps : stage.FewestSteps) && !_effort.IsExpired;
            iteration++
        )
        {
            var before = value;
            ChooseDirection(scale);
            if (Advance(ref value) is not (> 0 and var length))
            {
                _point.CopyTo(_trial, 0);
                _stepEffort.For(_aps.Length, _move);
                return;
            }

            Remember(length);
            scale = Math.Clamp(scale * (length < 1 ? 0.6f : 1.15f), 0.01f, 1);
            rise = (rise + value - before) / 2;
        }
    }

    private void ChooseDirection(float scale)
    {
        _gradient.CopyTo(_direction, 0);
        var oldest = Math.Max(0, _remembered - Memory);
        for (var age = _remembered - 1; age >= oldest; age--)
        {
            ref var pair = ref _pairs[age % Memory];
            pair.Share = TensorPrimitives.Dot(pair.Step, _direction) / pair.Curvature;
            TensorPrimitives.MultiplyAdd(pair.Change, -pair.Share, _direction, _direction);
        }

        for (var i = 0; i < _aps.Length; i++)
        {
            _preconditioners[i].Apply(_direction.AsSpan(_parts[i]));
        }

        TensorPrimitives.Multiply(_direction, scale, _direction);
        for (var age = oldest; age < _remembered; age++)
        {
            var pair = _pairs[age % Memory];
            TensorPrimitives.MultiplyAdd(
                pair.Step,
                pair.Share - (TensorPrimitives.Dot(pair.Change, _direction) / pair.Curvature),
                _direction,
                _direction
            );
        }
    }

    /// <summary>The share of the direction that was taken; 0 when none rises.</summary>
    private float Advance(ref double value)
    {
        var slope = TensorPrimitives.Dot(_gradient, _direction);
        var length = 1f;
        for (var backtrack = 0; slope > 0 && backtrack < MaxBacktracks; backtrack++)
        {
            TensorPrimitives.MultiplyAdd(_direction, length, _point, _trial);
            _stepEffort.For(_aps.Length, _move);
            var reached = _utility.Evaluate();
            if (double.IsFinite(reached) && reached >= value + (SufficientRise * length * slope))
            {
                _trial.CopyTo(_point, 0);
                value = reached;
                return length;
            }

            // The top of the parabola through what is known.
            var top = 0.5 * length * slope / (value + (length * slope) - reached);
            length *= top > 0.1 ? (float)Math.Min(top, 0.5) : 0.1f;
        }

        return 0;
    }

    private void Remember(float length)
    {
        _gradient.CopyTo(_trial, 0);
        _stepEffort.For(_aps.Length, _differentiate);
        TensorPrimitives.Subtract(_trial, _gradient, _trial);
        if (length * TensorPrimitives.Dot(_direction, _trial) is > 1e-12f and var curvature)
        {
            ref var pair = ref _pairs[_remembered++ % Memory];
            TensorPrimitives.Multiply(_direction, length, pair.Step);
            _trial.CopyTo(pair.Change, 0);
            pair.Curvature = curvature;
        }
    }
}
