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
internal static class IdentifiabilityCheck
{
    // A column counts as dependent when less than this share of its power is its own.
    private const double DependentPivot = 1e-8;
    private const double Ridge = 1e-12;

    // Advised beyond what is needed, so that the fit can be validated.
    private const int SpareReadings = 12;

    public static void Require(
        IReadOnlyList<Reading> readings,
        bool hasPhase,
        Surface surface,
        string source,
        ParallelOptions parallel
    )
    {
        RequireEnoughReadings(readings, hasPhase, surface.ElementCount, source);
        RequireVariation(readings, hasPhase, surface.ElementCount, source);
        var data = new FitData([.. readings.Select(reading => reading with { PhaseGroup = 0 })], true, surface);
        RequireLevelRange(data, source);
        RequireFullRank(data, source, parallel);
    }

    private static void RequireEnoughReadings(
        IReadOnlyList<Reading> readings,
        bool hasPhase,
        int elements,
        string source
    )
    {
        var count = readings.Count;

        var groups = hasPhase ? readings.DistinctBy(reading => reading.PhaseGroup).Count() : 1;
        var distinct = readings.DistinctBy(reading => (reading.Pattern, reading.Direction)).Count();

        // A magnitude is one real number and leaves the phase open, so each element takes three of them.
        var needed = hasPhase ? elements + groups : (3 * elements) + 6;
        var advised = (hasPhase ? 2 * needed : 8 * elements) + SpareReadings;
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
                Invariant($"{source}: the readings fall into {groups} phase groups; ")
                    + Invariant($"at most {MeasurementSet.MaxElements / 2} are allowed. Measure longer blocks.")
            );
        }
    }

    private static void RequireVariation(IReadOnlyList<Reading> readings, bool hasPhase, int elements, string source)
    {
        var unchanged = Enumerable
            .Range(0, elements)
            .Where(n => readings.All(reading => reading.Pattern[n] == readings[0].Pattern[n]))
            .ToArray();
        if (2 * unchanged.Length > elements)
        {
            throw new InputException(
                $"{source}: the level of {NumberLists.Elements(unchanged)} never changes, "
                    + "so nothing can be learned there. Measure patterns that switch every element."
            );
        }

        var first = readings[0].Value;
        bool IsLikeFirst(Reading reading) =>
            hasPhase ? reading.Value == first : reading.Value.Magnitude == first.Magnitude;
        if (readings.All(IsLikeFirst))
        {
            throw new InputException(
                $"{source}: every reading is the same. "
                    + "Check that the source is on and the patterns reach the surface, then measure again."
            );
        }
    }

    // A stored curve would be too coarse over so small a part of a long range of levels.
    private static void RequireLevelRange(FitData data, string source)
    {
        var surface = data.Surface;
        if (
            surface.WireLevels > CalibrationExport.MostIntervals
            && data.Levels[^1] < CalibrationExport.MeasuredIntervals
        )
        {
            throw new InputException(
                Invariant($"{source}: the highest level measured is {data.Levels[^1]}, ")
                    + Invariant($"on a surface of {surface.WireLevels} levels. ")
                    + "Set levels in [surface] (2 for PIN diodes), or measure more of the range."
            );
        }
    }

    private static void RequireFullRank(FitData data, string source, ParallelOptions parallel)
    {
        var dependent = DependentElements(data, parallel);
        if (dependent.Length > 0)
        {
            throw new InputException(
                Invariant($"{source}: the patterns are rank-deficient: ")
                    + Invariant($"they cannot tell {NumberLists.Elements(dependent)} from the other elements ")
                    + Invariant($"and the leakage. Measure at least {dependent.Length + SpareReadings} more, ")
                    + "with every element set at random, or say in [surface] which share a control."
            );
        }
    }

    // Each pivot of the linear model's Gram matrix is the part of a column that those before it do not explain.
    private static int[] DependentElements(FitData data, ParallelOptions parallel)
    {
        var blank = SurfaceModel.Blank(data, new ModelForm(2));
        var work = new WorkCounter(parallel);
        var jacobian = new Jacobian(blank, 1, work);
        var all = MatrixView.Create(jacobian.Size, jacobian.Size);
        jacobian.FillNormalEquations(all, [.. Enumerable.Repeat(1.0, data.Count)], new Residuals(blank, 1, work));

        // The leakage and the feeder come first, each as a real and an imaginary part.
        var size = 2 * (data.Elements + 1);
        var gram = all.Block(0, 0, size, size);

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

            gram[i, i] = 1 + Ridge;
        }

        InverseCholesky.Overwrite(gram, Ridge, parallel);
        double Pivot(int element) => Math.Pow(gram[2 * (element + 1), 2 * (element + 1)], -2);
        return [.. Enumerable.Range(0, data.Elements).Where(n => !(Pivot(n) > DependentPivot))];
    }
}
