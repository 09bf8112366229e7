using System.Numerics;
using Hil.Core.Kernels;
using Hil.Core.Responses;
using Hil.Core.Surfaces;

namespace Hil.SimulatedDevices.Physics.Surfaces;

/// <summary>
/// From a pattern to what each radiator does, through shared controls, a supply that sags and neighbours that warm it.
/// </summary>
internal sealed class BiasNetwork(Surface drawing, Impairments faults)
{
    // Heat spreads to the radiators within this many spacings.
    private const double HeatReach = 1.5;

    private int[][] Neighbours => field ??= FindNeighbours(drawing.Radiators.Layout);

    /// <summary>Each radiator's weight in the output of the true surface.</summary>
    public Complex[] Weights(SurfaceResponse truth, Pattern pattern)
    {
        var asked = pattern.ToDrives(drawing.WireLevels);
        var drives = drawing.Layout.Controls is { } controls
            ? Array.ConvertAll(controls, control => asked[control])
            : asked;
        if (faults.SupplySag == 0 && faults.HeatingDegrees == 0)
        {
            return truth.Weights(drives);
        }

        // The supply's resistance forms a divider with the elements that draw current.
        var supply = 1 / (1 + (drives.Average() * faults.SupplySag / (1 - faults.SupplySag)));
        LevelCurve Response(double drive, int n)
        {
            var warmth =
                faults.HeatingDegrees == 0 ? 0 : Neighbours[n].Select(m => drives[m]).DefaultIfEmpty().Average();
            var detuning = ComplexMath.Phasor(double.DegreesToRadians(faults.HeatingDegrees) * warmth * warmth);
            return LevelCurve.Constant(truth.Curves[n].At(supply * drive) * detuning);
        }

        return (truth with { Curves = [.. drives.Select(Response)] }).Weights(drives);
    }

    private static int[][] FindNeighbours(ElementLayout layout)
    {
        var all = Enumerable.Range(0, layout.ElementCount).ToArray();
        return Array.ConvertAll(all, n =>
            Array.FindAll(all, m => m != n && layout.Distance(n, m) < HeatReach * layout.Spacing)
        );
    }
}
