using System.Numerics;
using UnitsNet;

namespace Hil.Core.Surfaces;

/// <summary>
/// A surface as its drawing describes it: a centred grid of elements, numbered row by row with x running fastest,
/// and the feed whose guided wave reaches them.
/// </summary>
public sealed class Surface
{
    public const int MaxElements = 65_536;
    public const int MaxLevels = 65_536;
    internal const double SpeedOfLight = 299_792_458;

    /// <param name="levels">2 for PIN diodes, up to 65,536 for a DAC; null for continuous amplitudes.</param>
    /// <param name="feed">From the centre of the grid. Default: the centre.</param>
    /// <param name="guidedWavenumber">beta_s. Default: that of free space.</param>
    /// <param name="guidedAttenuation">alpha_s, in nepers. Default: none.</param>
    public Surface(
        int columns,
        int rows,
        Length pitch,
        Length wavelength,
        int? levels = null,
        (Length X, Length Y)? feed = null,
        ReciprocalLength? guidedWavenumber = null,
        ReciprocalLength? guidedAttenuation = null
    )
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(columns);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(rows);
        ArgumentOutOfRangeException.ThrowIfGreaterThan((long)columns * rows, MaxElements);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(pitch.Meters, nameof(pitch));
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(wavelength.Meters, nameof(wavelength));
        ArgumentOutOfRangeException.ThrowIfLessThan(levels ?? 2, 2, nameof(levels));
        ArgumentOutOfRangeException.ThrowIfGreaterThan(levels ?? 2, MaxLevels, nameof(levels));

        (Columns, Rows, Pitch, Wavelength, Levels) = (columns, rows, pitch, wavelength, levels);
        Wavenumber = 2 * Math.PI / wavelength.Meters;
        Feed = feed ?? (Length.Zero, Length.Zero);
        GuidedWavenumber = guidedWavenumber ?? ReciprocalLength.FromInverseMeters(Wavenumber);
        GuidedAttenuation = guidedAttenuation ?? ReciprocalLength.Zero;
        ColumnX = Axis(columns, pitch.Meters);
        RowY = Axis(rows, pitch.Meters);
        var (feedX, feedY) = (Feed.X.Meters, Feed.Y.Meters);
        FeedDistance = [.. RowY.SelectMany(y => ColumnX.Select(x => Math.Sqrt(((x - feedX) * (x - feedX)) + ((y - feedY) * (y - feedY)))))];
    }

    public int Columns { get; }

    public int Rows { get; }

    public int ElementCount => Columns * Rows;

    public Length Pitch { get; }

    public Length Wavelength { get; }

    public Frequency Frequency => Frequency.FromHertz(SpeedOfLight / Wavelength.Meters);

    /// <summary>How many levels an element can take; null when its amplitude is continuous.</summary>
    public int? Levels { get; }

    public (Length X, Length Y) Feed { get; }

    public ReciprocalLength GuidedWavenumber { get; }

    public ReciprocalLength GuidedAttenuation { get; }

    /// <summary>The levels on a wire, where a continuous surface is a 16-bit DAC.</summary>
    internal int WireLevels => Levels ?? MaxLevels;

    /// <summary>Free-space wavenumber in rad/m.</summary>
    internal double Wavenumber { get; }

    /// <summary>x of each column in metres.</summary>
    internal double[] ColumnX { get; }

    /// <summary>y of each row in metres.</summary>
    internal double[] RowY { get; }

    /// <summary>rho: each element's distance from the feed in metres.</summary>
    internal double[] FeedDistance { get; }

    public Surface WithLevels(int? levels) => new(Columns, Rows, Pitch, Wavelength, levels, Feed, GuidedWavenumber, GuidedAttenuation);

    /// <summary>The same surface at another frequency. Its guided wavenumber is taken to grow in proportion.</summary>
    public Surface AtFrequency(Frequency frequency)
    {
        var ratio = frequency.Hertz / Frequency.Hertz;
        return ratio == 1 ? this : new(Columns, Rows, Pitch, Wavelength / ratio, Levels, Feed, GuidedWavenumber * ratio, GuidedAttenuation);
    }

    /// <summary>g_n = exp(-(alpha_s + j beta_s) rho_n) / sqrt(N).</summary>
    public Complex[] NominalFeeder()
    {
        var (alpha, beta) = (GuidedAttenuation.InverseMeters, GuidedWavenumber.InverseMeters);
        return [.. FeedDistance.Select(rho => Complex.FromPolarCoordinates(Math.Exp(-alpha * rho) / Math.Sqrt(ElementCount), -beta * rho))];
    }

    /// <summary>The phase of a plane wave at every element, for direction cosines u and v.</summary>
    internal Complex[] Steering(double u, double v)
    {
        var alongX = Array.ConvertAll(ColumnX, x => Complex.FromPolarCoordinates(1, Wavenumber * u * x));
        var steering = new Complex[ElementCount];
        for (var row = 0; row < Rows; row++)
        {
            var alongY = Complex.FromPolarCoordinates(1, Wavenumber * v * RowY[row]);
            for (var column = 0; column < Columns; column++)
            {
                steering[(row * Columns) + column] = alongX[column] * alongY;
            }
        }

        return steering;
    }

    /// <summary>The holographic amplitude pattern (1 + cos(kappa . u - beta_s rho)) / 2 that receives from one direction.</summary>
    public double[] Hologram(Direction direction)
    {
        var beta = GuidedWavenumber.InverseMeters;
        return
        [
            .. Steering(direction.U, direction.V)
                .Select((phase, n) => (1 + (phase * Complex.FromPolarCoordinates(1, -beta * FeedDistance[n])).Real) / 2),
        ];
    }

    private static double[] Axis(int count, double pitch) => [.. Enumerable.Range(0, count).Select(i => (i - ((count - 1) / 2.0)) * pitch)];
}
