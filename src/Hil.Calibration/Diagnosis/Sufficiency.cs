using Hil.Calibration.Estimation;
using Hil.Calibration.Fitting;
using Hil.Calibration.Measurements;
using Hil.Calibration.Models;
using Hil.Core.Input;
using Hil.Core.LinearAlgebra;
using Hil.Core.Surfaces;
using static System.FormattableString;

namespace Hil.Calibration.Diagnosis;

/// <summary>
/// Refuses readings that cannot determine every element, before a prior can hide that, and says what to measure next.
/// </summary>
internal static class Sufficiency
{
    private const double DependentPivot = 1e-8;

    public static void Require(
        IReadOnlyList<Reading> readings,
        bool hasPhase,
        Surface surface,
        string source,
        ParallelOptions parallel
    )
    {
        var count = readings.Count;
        var elements = surface.ElementCount;
        var groups = hasPhase ? readings.DistinctBy(r => r.PhaseGroup).Count() : 1;
        var distinct = readings.DistinctBy(r => (r.Pattern, r.Direction)).Count();
        var (needed, advised) = hasPhase
            ? (elements + groups, (2 * (elements + groups)) + 12)
            : ((3 * elements) + 6, (8 * elements) + 12);
        if (distinct < needed)
        {
            var have = distinct == count ? Invariant($"{count}") : Invariant($"{distinct} different");
            throw new InputException(
                Invariant($"{source}: {have} {(hasPhase ? "complex" : "power")} readings ")
                    + Invariant($"are too few for {elements} elements; at least {needed} are needed. ")
                    + Invariant($"Measure about {advised - distinct} more, with new random patterns.")
            );
        }

        if (groups > MeasurementSet.MaxElements / 2)
        {
            throw new InputException(
                Invariant($"{source}: the readings fall into {groups} phase groups; at most ")
                    + Invariant($"{MeasurementSet.MaxElements / 2} are allowed. Measure longer blocks.")
            );
        }

        var unchanged = Enumerable
            .Range(0, elements)
            .Where(n => readings.All(r => r.Pattern[n] == readings[0].Pattern[n]))
            .ToArray();
        if (2 * unchanged.Length > elements)
        {
            throw new InputException(
                $"{source}: the level of {Wording.Elements(unchanged)} never changes, so "
                    + "nothing can be learned there. Measure patterns that switch every element."
            );
        }

        if (
            readings.All(r =>
                hasPhase ? r.Value == readings[0].Value : r.Value.Magnitude == readings[0].Value.Magnitude
            )
        )
        {
            throw new InputException(
                $"{source}: every reading is the same. Check that the source "
                    + "is on and the patterns reach the surface, then measure again."
            );
        }

        var data = new FitData([.. readings.Select(r => r with { PhaseGroup = 0 })], true, surface);
        if (surface.WireLevels > Export.MostIntervals && data.Levels[^1] < Export.MeasuredIntervals)
        {
            throw new InputException(
                Invariant($"{source}: the highest level measured is {data.Levels[^1]}, ")
                    + Invariant($"on a surface of {surface.WireLevels} levels. Set levels in ")
                    + "[surface] (2 for PIN diodes), or measure more of the range."
            );
        }

        var dependent = Dependent(data, parallel);
        if (dependent.Length > 0)
        {
            throw new InputException(
                Invariant($"{source}: the patterns are rank-deficient: they cannot tell {Wording.Elements(dependent)} ")
                    + Invariant($"from the other elements and the leakage. Measure at least {dependent.Length + 12} ")
                    + "more, with every element set at random, or say in [surface] which share a control."
            );
        }
    }

    // Each pivot of the linear model's Gram matrix is the part of a column that those before it do not explain.
    private static int[] Dependent(FitData data, ParallelOptions parallel)
    {
        var blank = SurfaceModel.Blank(data, new ModelForm(2));
        var work = new Workload(parallel);
        var jacobian = new Jacobian(blank, 1, work);
        var all = MatrixView.Create(jacobian.Size, jacobian.Size);
        jacobian.Normal(all, [.. Enumerable.Repeat(1.0, data.Count)], new Residuals(blank, 1, work));
        var gram = all.Block(0, 0, 2 * (data.Elements + 1), 2 * (data.Elements + 1));
        // An element that never switches is left out, and is marked as unknown after the fit.
        var scales = Enumerable
            .Range(0, gram.Rows)
            .Select(i => data.Unswitched.Contains((i / 2) - 1) ? 0 : 1 / Math.Sqrt(gram[i, i]))
            .ToArray();
        for (var i = 0; i < gram.Rows; i++)
        {
            for (var j = 0; j < i; j++)
            {
                gram[i, j] *= scales[i] * scales[j];
            }

            gram[i, i] = 1 + 1e-12;
        }

        InverseCholesky.Overwrite(gram, 1e-12, parallel);
        return
        [
            .. Enumerable
                .Range(0, data.Elements)
                .Where(n => !(Math.Pow(gram[2 * (n + 1), 2 * (n + 1)], -2) > DependentPivot)),
        ];
    }
}
