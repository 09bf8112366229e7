using System.Numerics;
using Hil.Calibration.Models;
using Hil.Calibration.Ranges;
using Hil.Core.Kernels;

namespace Hil.Calibration.Estimation;

/// <summary>
/// What is assumed of a model's unknowns before the readings: a Gaussian for each, or a fixed value where only a
/// convention can decide. Families of unknowns learn their variance from the readings (MacKay's evidence rule), so an
/// effect that is not there shrinks away. Real unknown 2 i is the real part of unknown i, and 2 i + 1 its imaginary
/// part.
/// </summary>
internal sealed class GaussianPrior
{
    // Prior variances, for readings of unit power. All were chosen by judgement.
    private const double UninformativeVariance = 1e4;
    private const double FirstFamilyVariance = 3e-3;
    private const double OffStateVariance = 0.01;
    private const double LeastFirstVariance = 1e-12;
    private const double LeastLearnedVariance = 1e-14;

    // The variance of a feeder coefficient over the feeder's mean power.
    private const double SwitchedFeederShare = 10;
    private const double UnswitchedFeederShare = 0.1;

    private readonly Complex[] _means;
    private readonly double[] _variances;
    private readonly bool[] _pinned;
    private readonly List<int[]> _families = [];

    public GaussianPrior(SurfaceModel model)
    {
        var layout = model.Layout;
        var values = model.Values;
        _means = new Complex[layout.Count];
        _variances = new double[layout.Count];
        _pinned = new bool[2 * layout.Count];
        Array.Fill(_variances, UninformativeVariance);
        foreach (var i in ModelLayout.Indices(layout.Curve).Append(layout.Exponent))
        {
            _means[i] = values[i];
            _variances[i] = 1;
        }

        // The feeder's prior only damps the steps. Pulling it toward zero would push its size into the curve or the
        // coupling.
        var feederPower = values[layout.Feeder].Average(g => g.Power());
        foreach (var i in ModelLayout.Indices(layout.Feeder).Where(_ => feederPower > 0))
        {
            _means[i] = values[i];
            var isUnswitched = layout.Data.Unswitched.Contains(i - layout.Feeder.Start.Value);
            _variances[i] = (isUnswitched ? UnswitchedFeederShare : SwitchedFeederShare) * feederPower;
        }

        foreach (var (unknowns, variance) in layout.CouplingBasis?.Families() ?? [])
        {
            AddFamily(unknowns.Select(i => layout.Coupling.Start.Value + i), values, variance);
        }

        Range[] learned =
        [
            .. layout.Modes,
            layout.LogGains,
            layout.Leakages,
            layout.Drift,
            layout.Subarrays,
            layout.Crosstalk,
        ];
        foreach (var part in learned)
        {
            AddFamily(ModelLayout.Indices(part), values, FirstFamilyVariance);
        }

        // The variance of a complex unknown is twice that of its real part.
        foreach (var term in layout.Form.Range)
        {
            _variances[layout.IndexOf(term)] = 2 * term.PriorDeviation() * term.PriorDeviation();
        }

        foreach (var i in layout.Form.Bench.SelectMany(term => ModelLayout.Indices(layout.Bench(term))))
        {
            _variances[i] = 1;
        }

        PinConventions(model);
    }

    /// <summary>Whether a real unknown is fixed at its value.</summary>
    public bool IsPinned(int real) => _pinned[real];

    /// <summary>
    /// One over the variance of the complex unknown that a real one belongs to; zero when it is pinned.
    /// </summary>
    public double Precision(int real) => _pinned[real] ? 0 : 1 / _variances[real / 2];

    /// <summary>Half the gradient of <see cref="Penalty"/>.</summary>
    public double HalfGradient(Complex[] values, int real) =>
        Precision(real) * RealOrImaginary(values[real / 2] - _means[real / 2], real);

    /// <summary>Minus the logarithm of the density, up to a constant.</summary>
    public double Penalty(Complex[] values) =>
        Enumerable
            .Range(0, _pinned.Length)
            .Sum(real => HalfGradient(values, real) * RealOrImaginary(values[real / 2] - _means[real / 2], real));

    /// <summary>Sets each family's variance to what the readings show.</summary>
    /// <param name="current">The unknowns as they are.</param>
    /// <param name="values">The unknowns as they would be after the next step.</param>
    /// <param name="determined">For each real unknown, the share of it that the readings decide.</param>
    /// <returns>False, with nothing changed, when the variances were near enough.</returns>
    public bool Learn(Complex[] current, Complex[] values, double[] determined)
    {
        var updates = _families.ConvertAll(family => LearnedVariance(family, current, values, determined));
        if (!updates.Exists(update => update.Matters))
        {
            return false;
        }

        foreach (var (family, update) in _families.Zip(updates))
        {
            Array.ForEach(family, i => _variances[i] = update.Variance);
        }

        return true;
    }

    private static double RealOrImaginary(Complex value, int real) => real % 2 == 0 ? value.Real : value.Imaginary;

    private void AddFamily(IEnumerable<int> members, Complex[] values, double guess)
    {
        if (members.ToArray() is { Length: > 0 } family)
        {
            var meanPower = family.Average(i => values[i].Power());
            Array.ForEach(family, i => _variances[i] = meanPower > 0 ? Math.Max(meanPower, LeastFirstVariance) : guess);
            _families.Add(family);
        }
    }

    // Fixes what no readings can decide, such as a factor that could belong to either the feeder or the curve.
    private void PinConventions(SurfaceModel model)
    {
        var layout = model.Layout;
        var data = model.Data;

        Pin(layout.Curve.Start.Value + model.AnchorNode);
        if (data.OneDirection)
        {
            // What every level passes alike is then one more constant, like the leakage. Only echoes show it, and
            // faintly.
            var off = layout.Curve.Start.Value + (model.AnchorNode == 0 ? layout.Form.CurveNodes - 1 : 0);
            _variances[off] = OffStateVariance;
            _pinned[2 * off] = !layout.Form.IsLoaded;
            _pinned[(2 * off) + 1] = !layout.Form.IsLoaded;
        }

        _pinned[2 * layout.Exponent] = data.OneElevation;
        _pinned[(2 * layout.Exponent) + 1] = true;
        foreach (var (element, _) in layout.Form.HeldLevels.Where(held => held.Value == ModelForm.Dead))
        {
            Pin(layout.Feeder.Start.Value + element);
        }

        List<Range> realParts = [layout.Geometry];
        if (!data.HasPhase)
        {
            BenchTerm[] receiverTerms = [BenchTerm.PowerFloor, BenchTerm.Compression, BenchTerm.Memory];
            realParts.AddRange(receiverTerms.Select(layout.Bench));
        }

        foreach (var i in realParts.SelectMany(ModelLayout.Indices))
        {
            _pinned[(2 * i) + 1] = true;
        }

        foreach (var i in ModelLayout.Indices(layout.LogPhasors))
        {
            _pinned[2 * i] = true;
        }

        if (!data.HasPhase)
        {
            PinCommonPhase(model);
        }
    }

    // Powers leave the common phase open. Holding the smaller part of the strongest coefficient closes it.
    private void PinCommonPhase(SurfaceModel model)
    {
        var free = ModelLayout.Indices(..model.Layout.Feeder.End).Where(i => !_pinned[2 * i]);
        var strongest = free.MaxBy(i => model.Values[i].Magnitude);
        var value = model.Values[strongest];
        var smallerPart = Math.Abs(value.Real) < Math.Abs(value.Imaginary) ? 0 : 1;
        _pinned[(2 * strongest) + smallerPart] = true;
    }

    private void Pin(int unknown)
    {
        _pinned[2 * unknown] = true;
        _pinned[(2 * unknown) + 1] = true;
    }

    // MacKay's update: the family's summed power over the number of its unknowns that the readings determine.
    private (double Variance, bool Matters) LearnedVariance(
        int[] family,
        Complex[] current,
        Complex[] afterStep,
        double[] determined
    )
    {
        // A change matters only as far as the variance holds its family back, or lets it follow the noise. These limits
        // were chosen by judgement.
        const double LeastRise = 1.5;
        const double LeastFall = 0.6;
        const double LeastUnknownsReleased = 2;
        const double LeastUnknownsDetermined = 0.5;
        const double LeastShareHeld = 0.03;

        var determinedCount = family.Sum(i => determined[2 * i] + determined[(2 * i) + 1]) / 2;
        var heldCount = family.Length - determinedCount;

        // A step that would shrink a family may yet fail. A variance far below the family's size would make the fit
        // look surer than it is.
        var least = Math.Clamp(
            family.Average(i => current[i].Power()) / 4,
            LeastLearnedVariance,
            UninformativeVariance
        );
        var learned = family.Sum(i => afterStep[i].Power()) / Math.Max(determinedCount, 1e-9);
        var variance = Math.Clamp(learned, least, UninformativeVariance);
        var ratio = variance / _variances[family[0]];
        var riseMatters = ratio > LeastRise && heldCount * (ratio - 1) > LeastUnknownsReleased;
        var fallMatters =
            ratio < LeastFall
            && determinedCount > LeastUnknownsDetermined
            && heldCount / ratio > LeastShareHeld * family.Length;
        return (variance, riseMatters || fallMatters);
    }
}
