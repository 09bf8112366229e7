using System.Numerics;
using Hil.Core.Kernels;
using Hil.Core.Responses;
using Hil.Core.Surfaces;

namespace Hil.SimulatedDevices.Physics.Surfaces;

/// <summary>
/// From a pattern to what each radiator does, through shared controls, a supply that sags and neighbours that warm it.
/// </summary>
internal sealed class BiasNetwork(Surface nominal, Impairments impairments)
{
    // Heat spreads to the radiators within this many spacings. It is chosen, to take in the eight nearest.
    private const double HeatReach = 1.5;

    private int[][] Neighbours => field ??= FindNeighbours(nominal.Radiators.Layout);

    /// <summary>Each radiator's weight in the output of the true surface.</summary>
    public Complex[] Weights(SurfaceResponse truth, Pattern pattern)
    {
        var controlDrives = pattern.ToDrives(nominal.WireLevels);
        var drives = nominal.Layout.Controls is { } controls
            ? Array.ConvertAll(controls, control => controlDrives[control])
            : controlDrives;
        if (impairments.SupplySag == 0 && impairments.HeatingDegrees == 0)
        {
            return truth.Weights(drives);
        }

        var supply = SupplyShare(drives.Average());
        LevelCurve Response(double drive, int n) =>
            LevelCurve.Constant(truth.Curves[n].At(supply * drive) * HeatingPhasor(drives, n));
        var disturbed = truth with { Curves = [.. drives.Select(Response)] };
        return disturbed.Weights(drives);
    }

    /// <summary>
    /// The supply's resistance forms a divider with the elements that draw current. At a mean drive d from 0 to 1, it
    /// leaves this share of the bias: 1 / (1 + d sag / (1 - sag)).
    /// </summary>
    private double SupplyShare(double meanDrive) =>
        1 / (1 + (meanDrive * impairments.SupplySag / (1 - impairments.SupplySag)));

    /// <summary>A radiator's phase turns with the square of its neighbours' mean drive.</summary>
    private Complex HeatingPhasor(double[] drives, int radiator)
    {
        var neighbours = impairments.HeatingDegrees == 0 ? [] : Neighbours[radiator];
        var meanDrive = neighbours.Select(m => drives[m]).DefaultIfEmpty().Average();
        return ComplexMath.Phasor(double.DegreesToRadians(impairments.HeatingDegrees) * meanDrive * meanDrive);
    }

    private static int[][] FindNeighbours(ElementLayout layout)
    {
        var all = Enumerable.Range(0, layout.ElementCount).ToArray();
        return Array.ConvertAll(all, n =>
            Array.FindAll(all, m => m != n && layout.Distance(n, m) < HeatReach * layout.Spacing)
        );
    }
}
