using Hil.Core.Channels;
using Hil.Core.Kernels;
using Hil.Core.Responses;
using Hil.Core.Surfaces;
using MathNet.Numerics;

namespace Hil.Association.Patterns;

internal static class BeamMap
{
    private const double FloorDb = -60;

    /// <summary>Gain below the peak on a square grid of direction cosines, row by row from v = -1. Null beyond the horizon.</summary>
    public static double?[] Decibels(SurfaceResponse response, Pattern pattern, int size)
    {
        var cells = Enumerable
            .Range(0, size * size)
            .Select(i => (U: (2.0 * (i % size) / (size - 1)) - 1, V: (2.0 * (i / size) / (size - 1)) - 1))
            .ToArray();
        var sky = cells.Select(cell => new Arrival(1, cell.U, cell.V, Math.Sqrt(Math.Max(0, 1 - (cell.U * cell.U) - (cell.V * cell.V))))).ToArray();
        var powers = Array.ConvertAll(new SteeringGrid(response, sky).Channels(response.Weights(pattern)), z => z.Power());
        var peak = powers.Max();
        return
        [
            .. powers.Select(
                (power, i) =>
                    sky[i].Cosine == 0 ? (double?)null
                    : peak > 0 ? Math.Round(Math.Max(FloorDb, 10 * Math.Log10(power / peak)), 1)
                    : FloorDb
            ),
        ];
    }
}
