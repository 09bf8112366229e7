using Hil.Core.Channels;
using Hil.Core.Kernels;
using Hil.Core.Responses;
using Hil.Core.Surfaces;
using MathNet.Numerics;

namespace Hil.Association.Patterns;

/// <summary>A pattern's beam on a square grid of direction cosines.</summary>
/// <param name="Decibels">Gain below the peak, row by row from v = -1. Null beyond the horizon.</param>
internal sealed record BeamMap(double?[] Decibels, double PeakPower)
{
    private const double FloorDb = -60;

    public static BeamMap Of(SurfaceResponse response, Pattern pattern, int size)
    {
        Arrival WaveOfCell(int cell)
        {
            var u = (2.0 * (cell % size) / (size - 1)) - 1;
            var v = (2.0 * (cell / size) / (size - 1)) - 1;
            return new Arrival(1, u, v, Math.Sqrt(Math.Max(0, 1 - (u * u) - (v * v))));
        }

        var arrivals = Enumerable.Range(0, size * size).Select(WaveOfCell).ToArray();
        var channels = new SteeringMatrix(response, arrivals).Channels(response.Weights(pattern));
        var powers = Array.ConvertAll(channels, channel => channel.Power());
        var peak = powers.Max();
        double ToDecibels(double power) =>
            peak > 0 ? Math.Round(Math.Max(FloorDb, 10 * Math.Log10(power / peak)), 1) : FloorDb;
        return new BeamMap(
            [.. powers.Select((power, cell) => arrivals[cell].Cosine > 0 ? ToDecibels(power) : (double?)null)],
            peak
        );
    }
}
