using UnitsNet;

namespace Hil.Drivers.Receivers;

/// <summary>Evenly spaced frequencies, in hertz, with both ends included.</summary>
internal sealed record FrequencyGrid(double Start, double Stop, int Points)
{
    public const int MaxPoints = 10_001;

    public double Step => (Stop - Start) / (Points - 1);

    public double[] Hertz => [.. Enumerable.Range(0, Points).Select(point => Start + (Step * point))];

    /// <summary>The grid of these frequencies; null unless they rise in even steps, to within a hertz.</summary>
    public static FrequencyGrid? Through(IReadOnlyList<Frequency> frequencies)
    {
        if (frequencies.Count is < 2 or > MaxPoints)
        {
            return null;
        }

        var grid = new FrequencyGrid(frequencies[0].Hertz, frequencies[^1].Hertz, frequencies.Count);
        var isEven = grid.Hertz.Zip(frequencies).All(pair => Math.Abs(pair.First - pair.Second.Hertz) <= 1);
        return isEven && grid.Step > 1 ? grid : null;
    }
}
