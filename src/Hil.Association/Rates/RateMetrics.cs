using Hil.Core.Channels;
using UnitsNet;

namespace Hil.Association.Rates;

/// <summary>The paper's figures of merit for one set of rates.</summary>
/// <param name="MinRate">In bit/s/Hz.</param>
/// <param name="MeanRate">In bit/s/Hz.</param>
/// <param name="Jain">From 1/K, when one UAV has everything, to 1, when all have the same.</param>
/// <param name="EnergyEfficiency">The sum rate for each watt, in bit/s/Hz/W.</param>
public readonly record struct RateMetrics(double MinRate, double MeanRate, double Jain, double EnergyEfficiency)
{
    /// <summary>Computes the figures from each UAV's rate R. Jain's index is (sum R)^2 / (K sum R^2).</summary>
    /// <param name="network">
    /// Power drawn beside the UAVs' transmitters; see <see cref="PowerModel"/>. The paper counts none.
    /// </param>
    public static RateMetrics Of(IReadOnlyList<double> rates, StreamLayout streams, Power network = default)
    {
        var sum = rates.Sum();
        var squares = rates.Sum(rate => rate * rate);
        var watts = streams.Watts.Sum() + (double)network.Watts;
        var jain = squares > 0 ? sum * sum / (rates.Count * squares) : 1;
        return new(rates.Min(), sum / rates.Count, jain, sum / watts);
    }
}
