using System.Buffers;
using System.Numerics;
using Hil.Core.LinearAlgebra;
using Hil.Core.Responses;
using Hil.Core.Surfaces;

namespace Hil.Calibration.Models.Couplings;

/// <summary>
/// Coupling on a grid that depends only on the offset between two elements. Near offsets have one unknown for each
/// class of the form's symmetry. Beyond them it is a sum of waves cos(m phi) exp(-j k r) / r^p, for p from 1 to 3 and m
/// of 0 and 2, with one unknown each.
/// </summary>
internal sealed class OffsetBasis
{
    // Radial classes tell distances apart to one part in this many of the spacing.
    private const double DistanceSteps = 1e3;

    // Two rings are 24 offsets, whose dot products take less time than three FFTs of the padded grid.
    private const int MostRingsSummed = 2;

    private readonly Surface _surface;
    private readonly CouplingForm _form;
    private readonly GridFourier _fourier;
    private readonly (int Dx, int Dy, int Cell)[][] _classes;
    private readonly Complex[][] _waves = [];
    private readonly (int X, int Y) _reach;

    public OffsetBasis(Surface surface, CouplingForm form)
    {
        _surface = surface;
        _form = form;
        var rings = form.Waves ? int.MaxValue : form.Rings;
        _reach = (Math.Min(rings, surface.Columns - 1), Math.Min(rings, surface.Rows - 1));
        _fourier = new GridFourier(surface.Columns + _reach.X, surface.Rows + _reach.Y);
        var offsets =
            from dy in Enumerable.Range(-_reach.Y, (2 * _reach.Y) + 1)
            from dx in Enumerable.Range(-_reach.X, (2 * _reach.X) + 1)
            where (dx, dy) != (0, 0)
            orderby Ring(dx, dy)
            select (Dx: dx, Dy: dy, Cell: Cell(dx, dy));
        var near = offsets.Where(offset => Ring(offset.Dx, offset.Dy) <= form.Rings);
        var far = offsets.Where(offset => Ring(offset.Dx, offset.Dy) > form.Rings).ToArray();
        _classes = [.. near.GroupBy(offset => ClassOf(offset.Dx, offset.Dy)).Select(members => members.ToArray())];
        if (far.Length > 0)
        {
            _waves =
            [
                .. from power in Enumerable.Range(1, 3)
                from harmonic in Enumerable.Range(0, 2)
                select Wave(far, power, 2 * harmonic),
            ];
        }
    }

    public int Count => _classes.Length + _waves.Length;

    /// <summary>Multiply-adds that take as long as one convolution.</summary>
    public double ConvolutionWork => 20.0 * _fourier.Size * Math.Log2(2 * _fourier.Size);

    private int Width => _surface.Columns + _reach.X;

    private int Cells => Width * (_surface.Rows + _reach.Y);

    /// <summary>
    /// The band of an unknown, in which all are expected to be of one size: ring 1, ring 2, rings 3 and 4, and so on,
    /// or -1 for the waves.
    /// </summary>
    public int BandOf(int unknown) =>
        unknown < _classes.Length
            ? (int)Math.Ceiling(Math.Log2(Ring(_classes[unknown][0].Dx, _classes[unknown][0].Dy)))
            : -1;

    public OffsetCoupling ToCoupling(ReadOnlySpan<Complex> unknowns)
    {
        var cells = Expand(unknowns);
        return new OffsetCoupling(_surface, (dx, dy) => At(cells, dx, dy));
    }

    /// <summary>The unknowns that come closest to another basis's.</summary>
    public void Approximate(OffsetBasis other, ReadOnlySpan<Complex> theirs, Span<Complex> unknowns)
    {
        var cells = other.Expand(theirs);
        for (var i = 0; i < _classes.Length; i++)
        {
            var sum = _classes[i]
                .Aggregate(Complex.Zero, (total, offset) => total + other.At(cells, offset.Dx, offset.Dy));
            unknowns[i] = sum / _classes[i].Length;
        }

        for (var i = 0; i < Math.Min(_waves.Length, other._waves.Length); i++)
        {
            // A wave has unit amplitude at the first ring beyond the near ones.
            var power = 1 + (i / 2);
            var rescale = Math.Pow((other._form.Rings + 1.0) / (_form.Rings + 1), power);
            unknowns[_classes.Length + i] = theirs[other._classes.Length + i] * rescale;
        }
    }

    /// <summary>The derivative of factor left^T K right in each unknown, from one cross-correlation.</summary>
    public void Differentiate(Complex[] left, Complex[] right, Complex factor, Span<Complex> derivatives)
    {
        if (_waves.Length == 0 && _form.Rings <= MostRingsSummed)
        {
            CorrelateBySums(left, right, factor, derivatives);
        }
        else
        {
            CorrelateByFourier(left, right, factor, derivatives);
        }
    }

    private static int Ring(int dx, int dy) => Math.Max(Math.Abs(dx), Math.Abs(dy));

    // The correlation at an offset is the sum of left[x, y] right[x + dx, y + dy]. With zeros between the rows, so
    // that no offset reaches from one row into the next, that is a single dot product.
    private void CorrelateBySums(Complex[] left, Complex[] right, Complex factor, Span<Complex> derivatives)
    {
        var length = Width * _surface.Rows;
        var scratch = ArrayPool<Complex>.Shared.Rent(2 * length);
        var paddedLeft = scratch.AsSpan(0, length);
        var paddedRight = scratch.AsSpan(length, length);
        PadRows(left, paddedLeft);
        PadRows(right, paddedRight);
        for (var i = 0; i < _classes.Length; i++)
        {
            var sum = Complex.Zero;
            foreach (var (dx, dy, _) in _classes[i])
            {
                var shift = (dy * Width) + dx;
                sum += shift > 0
                    ? ComplexSpans.Dot(paddedLeft[..^shift], paddedRight[shift..])
                    : ComplexSpans.Dot(paddedLeft[-shift..], paddedRight);
            }

            derivatives[i] = factor * sum;
        }

        ArrayPool<Complex>.Shared.Return(scratch);
    }

    private void PadRows(ReadOnlySpan<Complex> grid, Span<Complex> padded)
    {
        padded.Clear();
        for (var row = 0; row < _surface.Rows; row++)
        {
            grid.Slice(row * _surface.Columns, _surface.Columns).CopyTo(padded[(row * Width)..]);
        }
    }

    private void CorrelateByFourier(Complex[] left, Complex[] right, Complex factor, Span<Complex> derivatives)
    {
        var size = _fourier.Size;
        var scratch = ArrayPool<Complex>.Shared.Rent(2 * size);
        var first = scratch.AsSpan(0, size);
        var second = scratch.AsSpan(size, size);
        left.CopyTo(second);
        second[..left.Length].Reverse();
        _fourier.Forward(second[..left.Length], _surface.Columns, first);
        _fourier.Forward(right, _surface.Columns, second);
        ComplexSpans.Multiply(first, second, first);
        _fourier.Inverse(first, second[..Cells], Width);
        factor /= size;
        for (var i = 0; i < _classes.Length; i++)
        {
            var sum = Complex.Zero;
            foreach (var offset in _classes[i])
            {
                sum += second[offset.Cell];
            }

            derivatives[i] = factor * sum;
        }

        for (var i = 0; i < _waves.Length; i++)
        {
            derivatives[_classes.Length + i] = factor * ComplexSpans.Dot(_waves[i], second);
        }

        ArrayPool<Complex>.Shared.Return(scratch);
    }

    private double Spacings(int dx, int dy)
    {
        var grid = _surface.Layout.ElementGrid!.Value;
        return double.Hypot(dx * grid.PitchX, dy * grid.PitchY) / _surface.Layout.Spacing;
    }

    // Where the cross-correlation leaves an offset.
    private int Cell(int dx, int dy) => ((dy + _surface.Rows - 1) * Width) + dx + _surface.Columns - 1;

    private Complex At(Complex[] cells, int dx, int dy) =>
        Math.Abs(dx) <= _reach.X && Math.Abs(dy) <= _reach.Y ? cells[Cell(dx, dy)] : 0;

    private (int, int) ClassOf(int dx, int dy) =>
        _form.Symmetry switch
        {
            CouplingSymmetry.Radial => ((int)Math.Round(DistanceSteps * Spacings(dx, dy)), 0),
            CouplingSymmetry.Mirror => (Math.Abs(dx), Math.Abs(dy)),
            CouplingSymmetry.Reciprocal when dy < 0 || (dy == 0 && dx < 0) => (-dx, -dy),
            _ => (dx, dy),
        };

    private Complex[] Wave(IEnumerable<(int Dx, int Dy, int Cell)> offsets, int power, int harmonic)
    {
        var wave = new Complex[Cells];
        foreach (var (dx, dy, cell) in offsets)
        {
            var distance = Spacings(dx, dy);
            var amplitude = Math.Cos(harmonic * Math.Atan2(dy, dx)) * Math.Pow((_form.Rings + 1) / distance, power);
            wave[cell] = Complex.FromPolarCoordinates(
                amplitude,
                -_surface.Wavenumber * _surface.Layout.Spacing * distance
            );
        }

        return wave;
    }

    private Complex[] Expand(ReadOnlySpan<Complex> unknowns)
    {
        var cells = new Complex[Cells];
        for (var i = 0; i < _classes.Length; i++)
        {
            foreach (var offset in _classes[i])
            {
                cells[offset.Cell] = unknowns[i];
            }
        }

        for (var i = 0; i < _waves.Length; i++)
        {
            ComplexSpans.AddScaled(cells, unknowns[_classes.Length + i], _waves[i]);
        }

        return cells;
    }
}
