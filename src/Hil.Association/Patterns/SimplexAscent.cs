namespace Hil.Association.Patterns;

/// <summary>
/// Solves the paper's problem P1 by projected gradient ascent on the simplex of shares. It starts from equal shares,
/// and halves each step until the Armijo condition holds. The limits were chosen by judgement.
/// </summary>
internal static class SimplexAscent
{
    private const int MaxIterations = 100;
    private const int MaxHalvings = 40;
    private const double MinRelativeGain = 1e-6;
    private const double ArmijoShare = 1e-4;

    public static double[] Maximise(MixtureObjective objective)
    {
        var shares = new double[objective.Size];
        var trial = new double[objective.Size];
        var gradient = new double[objective.Size];
        Array.Fill(shares, 1.0 / shares.Length);
        var value = objective.Value(shares);
        var step = 0.0;
        for (var iteration = 0; iteration < MaxIterations; iteration++)
        {
            objective.Gradient(gradient);
            step = iteration > 0 ? 2 * step : 1 / Math.Max(gradient.Max(Math.Abs), 1e-200);
            var reached = Backtrack(objective, shares, gradient, value, ref step, trial);
            if (double.IsNaN(reached))
            {
                break;
            }

            (shares, trial) = (trial, shares);
            if (reached - value <= MinRelativeGain * value)
            {
                break;
            }

            value = reached;
        }

        return shares;
    }

    /// <summary>
    /// The nearest point with no negative entry and a sum of 1, by Michelot's method, which needs no sorting.
    /// </summary>
    internal static void Project(Span<double> point)
    {
        var shift = double.NegativeInfinity;
        var lastCount = int.MaxValue;
        while (true)
        {
            var sum = 0.0;
            var count = 0;
            foreach (var x in point)
            {
                if (x > shift)
                {
                    sum += x;
                    count++;
                }
            }

            if (count >= lastCount || count == 0)
            {
                break;
            }

            shift = (sum - 1) / count;
            lastCount = count;
        }

        foreach (ref var x in point)
        {
            x = x > shift ? x - shift : 0;
        }
    }

    /// <summary>The value at <paramref name="trial"/>, or NaN when no step rises.</summary>
    private static double Backtrack(
        MixtureObjective objective,
        double[] shares,
        double[] gradient,
        double value,
        ref double step,
        double[] trial
    )
    {
        for (var halving = 0; halving < MaxHalvings; halving++, step /= 2)
        {
            for (var i = 0; i < trial.Length; i++)
            {
                trial[i] = shares[i] + (step * gradient[i]);
            }

            Project(trial);
            var linearGain = 0.0;
            for (var i = 0; i < trial.Length; i++)
            {
                linearGain += gradient[i] * (trial[i] - shares[i]);
            }

            var reached = objective.Value(trial);
            if (reached >= value + (ArmijoShare * linearGain))
            {
                return reached;
            }
        }

        return double.NaN;
    }
}
