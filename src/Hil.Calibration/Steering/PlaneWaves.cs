using System.Numerics;
using System.Runtime.CompilerServices;
using Hil.Core.Kernels;
using Hil.Core.LinearAlgebra;
using Hil.Core.Responses;
using Hil.Core.Surfaces;

namespace Hil.Calibration.Steering;

/// <summary>
/// A far source's wave at each element, (I + K) h under fixed coupling. A codebook spends most of its time here. On a
/// grid h is a factor for the column times one for the row, which makes h and coupling by offset much quicker.
/// </summary>
/// <param name="coupling">Null unless it is fixed.</param>
internal sealed class PlaneWaves(Surface surface, MutualCoupling? coupling)
{
    private readonly RectangularGrid? _grid =
        surface.Subarrays is null && coupling?.Pairs is null ? surface.Layout.RadiatorGrid : null;

    private readonly (int Dx, int Dy, Complex Value)[][] _termsByRow =
    [
        .. (coupling?.Terms ?? []).GroupBy(term => term.Dy, (_, terms) => terms.ToArray()),
    ];

    public Complex[] From(Direction direction, Complex amplitude)
    {
        if (_grid is { } grid)
        {
            return OnGrid(grid, direction, amplitude);
        }

        var waves = surface.Steering(direction.U, direction.V);
        ComplexSpans.Scale(waves, amplitude);
        if (coupling is not null)
        {
            ComplexSpans.AddScaled(waves, 1, coupling.Multiply(waves));
        }

        return waves;
    }

    // For evenly spaced positions about the centre, each phasor is the one before it times a step.
    private static Complex[] Phasors(int count, double phaseStep, Complex amplitude)
    {
        var phasors = new Complex[count];
        var step = ComplexMath.Phasor(phaseStep);
        var phasor = amplitude * ComplexMath.Phasor(-phaseStep * (count - 1) / 2);
        for (var i = 0; i < count; i++)
        {
            phasors[i] = phasor;
            phasor *= step;
        }

        return phasors;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddRows(Complex[] waves, Complex[] alongX, Complex[] alongY, int rowOffset)
    {
        for (var row = Math.Max(0, -rowOffset); row < alongY.Length - Math.Max(0, rowOffset); row++)
        {
            ComplexSpans.AddScaled(waves.AsSpan(row * alongX.Length), alongY[row + rowOffset], alongX);
        }
    }

    // (K h)[x, y] is the sum over dy of Y[y + dy] times the sum over dx of K(dx, dy) X[x + dx].
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Complex[] OnGrid(RectangularGrid grid, Direction direction, Complex amplitude)
    {
        var alongX = Phasors(grid.Columns, surface.Wavenumber * grid.PitchX * direction.U, 1);
        var alongY = Phasors(grid.Rows, surface.Wavenumber * grid.PitchY * direction.V, amplitude);
        var waves = new Complex[grid.Columns * grid.Rows];
        AddRows(waves, alongX, alongY, 0);
        foreach (var terms in _termsByRow)
        {
            var coupled = new Complex[grid.Columns];
            foreach (var term in terms)
            {
                var sources = alongX.AsSpan(Math.Max(0, term.Dx), grid.Columns - Math.Abs(term.Dx));
                ComplexSpans.AddScaled(coupled.AsSpan(Math.Max(0, -term.Dx)), term.Value, sources);
            }

            AddRows(waves, coupled, alongY, terms[0].Dy);
        }

        return waves;
    }
}
