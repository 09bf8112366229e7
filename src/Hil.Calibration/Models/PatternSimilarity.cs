using System.Numerics.Tensors;

namespace Hil.Calibration.Models;

/// <summary>
/// The correlation of two patterns over the elements, apart from each element's mean level and each pattern's fill. It
/// is 1 on average between a pattern and itself.
/// </summary>
internal sealed class PatternSimilarity
{
    private readonly float[][] _centred;

    public PatternSimilarity(FitData data)
    {
        _centred = Array.ConvertAll(data.Samples, sample =>
            Array.ConvertAll(sample.Pattern.Levels.ToArray(), level => (float)level)
        );
        var means = new float[data.Elements];
        foreach (var levels in _centred)
        {
            TensorPrimitives.MultiplyAdd(levels, 1f / data.Count, means, means);
        }

        foreach (var levels in _centred)
        {
            TensorPrimitives.Subtract(levels, means, levels);
            TensorPrimitives.Subtract(levels, TensorPrimitives.Average<float>(levels), levels);
        }

        var norm = (float)Math.Sqrt(_centred.Average(levels => (double)TensorPrimitives.SumOfSquares(levels)) + 1e-12);
        Array.ForEach(_centred, levels => TensorPrimitives.Divide(levels, norm, levels));
    }

    public double Between(int reading, int other) => TensorPrimitives.Dot(_centred[reading], _centred[other]);
}
