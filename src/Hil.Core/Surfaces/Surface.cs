using System.Numerics;
using Hil.Core.Kernels;
using Hil.Core.Surfaces.Feeds;
using UnitsNet;

namespace Hil.Core.Surfaces;

/// <summary>
/// The nominal design of a surface: where its elements are, and the feed whose wave reaches them. It starts as a
/// centred grid with one radial feed; <see cref="WithLayout"/> and <see cref="WithFeed"/> describe any other.
/// </summary>
public sealed class Surface
{
    /// <summary>The most radiators on a surface.</summary>
    public const int MaxElements = 65_536;

    /// <summary>The levels of a 16-bit DAC.</summary>
    public const int MaxLevels = 65_536;

    internal const double SpeedOfLight = 299_792_458;

    /// <summary>A grid of one pitch, numbered row by row with x running fastest.</summary>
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
        : this(
            ElementLayout.Grid(columns, rows, pitch, pitch),
            FeedNetwork.Radial([feed ?? (Length.Zero, Length.Zero)]),
            wavelength,
            levels,
            guidedWavenumber,
            guidedAttenuation ?? ReciprocalLength.Zero
        )
    { }

    internal Surface(
        ElementLayout layout,
        FeedNetwork feed,
        Length wavelength,
        int? levels,
        ReciprocalLength? guidedWavenumber,
        ReciprocalLength guidedAttenuation
    )
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(wavelength.Meters, nameof(wavelength));
        ArgumentOutOfRangeException.ThrowIfLessThan(levels ?? 2, 2, nameof(levels));
        ArgumentOutOfRangeException.ThrowIfGreaterThan(levels ?? 2, MaxLevels, nameof(levels));
        Layout = layout;
        FeedNetwork = feed;
        Wavelength = wavelength;
        Levels = levels;
        Wavenumber = 2 * Math.PI / wavelength.Meters;
        GuidedWavenumber = guidedWavenumber ?? ReciprocalLength.FromInverseMeters(Wavenumber);
        GuidedAttenuation = guidedAttenuation;
        FeedDistance = feed.PathLengths(layout);
        if (layout.Controls is { } controls)
        {
            Subarrays = Subarrays.Split(controls, feed.Coefficients(layout, Propagation, Wavenumber)).Subarrays;
            var ofRadiators = FeedDistance;
            FeedDistance =
            [
                .. Enumerable.Range(0, ElementCount).Select(n => Subarrays.Members[n].Average(r => ofRadiators[r])),
            ];
        }
    }

    /// <summary>Where the radiators are, and which share a control.</summary>
    public ElementLayout Layout { get; }

    /// <summary>How the radiators reach the RF chain.</summary>
    public FeedNetwork FeedNetwork { get; }

    /// <summary>The columns of a pattern. Elements that form no grid count as one row.</summary>
    public int Columns => Layout.ElementGrid?.Columns ?? ElementCount;

    /// <summary>The rows of a pattern.</summary>
    public int Rows => Layout.ElementGrid?.Rows ?? 1;

    /// <summary>The number of levels in a pattern.</summary>
    public int ElementCount => Layout.ElementCount;

    /// <summary>From one column to the next; off a grid, the usual distance between neighbours.</summary>
    public Length Pitch => Length.FromMeters(Layout.ElementGrid?.PitchX ?? Layout.Spacing);

    /// <summary>The carrier's wavelength in free space.</summary>
    public Length Wavelength { get; }

    /// <summary>The carrier.</summary>
    public Frequency Frequency => Frequency.FromHertz(SpeedOfLight / Wavelength.Meters);

    /// <summary>How many levels an element can take; null when its amplitude is continuous.</summary>
    public int? Levels { get; }

    /// <summary>The first radial feed; the origin when the surface is fed in another way.</summary>
    public (Length X, Length Y) Feed =>
        FeedNetwork is RadialFeeds { Points: [var first, ..] }
            ? (Length.FromMeters(first.X), Length.FromMeters(first.Y))
            : (Length.Zero, Length.Zero);

    /// <summary>beta_s: the phase constant of the guided wave that feeds the elements.</summary>
    public ReciprocalLength GuidedWavenumber { get; }

    /// <summary>alpha_s: the attenuation constant of the guided wave, in nepers.</summary>
    public ReciprocalLength GuidedAttenuation { get; }

    /// <summary>The levels on a wire, where a continuous surface is a 16-bit DAC.</summary>
    internal int WireLevels => Levels ?? MaxLevels;

    /// <summary>Free-space wavenumber in rad/m.</summary>
    internal double Wavenumber { get; }

    /// <summary>alpha_s + j beta_s, per metre.</summary>
    internal Complex Propagation => new(GuidedAttenuation.InverseMeters, GuidedWavenumber.InverseMeters);

    /// <summary>rho: each element's distance from its feed in metres.</summary>
    internal double[] FeedDistance { get; }

    /// <summary>
    /// Null when every radiator has a control of its own. A calibration may replace the nominal weights.
    /// </summary>
    internal Subarrays? Subarrays { get; private init; }

    /// <summary>The same surface with a control for every radiator.</summary>
    internal Surface Radiators => Subarrays is null ? this : field ??= WithLayout(Layout.WithoutSharing());

    /// <summary>The radiators' grid, or one as large as their layout and too fine to have grating lobes.</summary>
    internal RectangularGrid Aperture
    {
        get
        {
            if (Layout.RadiatorGrid is { } grid)
            {
                return grid;
            }

            var pitch = Math.Min(Radiators.Layout.Spacing, Wavelength.Meters / 2);
            int Count(double[] coordinates) =>
                1 + (int)Math.Min(MaxElements, Math.Round((coordinates.Max() - coordinates.Min()) / pitch));
            return new RectangularGrid(Count(Layout.RadiatorX), Count(Layout.RadiatorY), pitch, pitch);
        }
    }

    /// <summary>The same surface with another number of levels.</summary>
    public Surface WithLevels(int? levels) =>
        new(Layout, FeedNetwork, Wavelength, levels, GuidedWavenumber, GuidedAttenuation) { Subarrays = Subarrays };

    /// <summary>The same feed and levels, with other radiators.</summary>
    public Surface WithLayout(ElementLayout layout) =>
        new(layout, FeedNetwork, Wavelength, Levels, GuidedWavenumber, GuidedAttenuation);

    /// <summary>The same radiators, fed in another way.</summary>
    public Surface WithFeed(FeedNetwork feed) =>
        new(Layout, feed, Wavelength, Levels, GuidedWavenumber, GuidedAttenuation);

    /// <summary>The same surface at another frequency. Its guided wavenumber is taken to grow in proportion.</summary>
    public Surface AtFrequency(Frequency frequency)
    {
        var ratio = frequency.Hertz / Frequency.Hertz;
        return ratio == 1
            ? this
            : new(Layout, FeedNetwork, Wavelength / ratio, Levels, GuidedWavenumber * ratio, GuidedAttenuation);
    }

    /// <summary>
    /// g: each element's nominal coefficient. For one guided wave it is exp(-(alpha_s + j beta_s) rho_n) / sqrt(N).
    /// </summary>
    public Complex[] NominalFeeder() => FeederFor(Propagation);

    /// <summary>
    /// The holographic amplitude pattern (1 + cos(phase of g_n h_n)) / 2 that receives from one direction.
    /// </summary>
    public double[] Hologram(Direction direction) =>
        [.. Steering(direction.U, direction.V).Zip(NominalFeeder(), (h, g) => (1 + ComplexMath.Unit(h * g).Real) / 2)];

    /// <summary>
    /// For reading and ordering patterns, where only the counts matter and any pitch and wavelength serve.
    /// </summary>
    internal static Surface OfCounts(int rows, int columns, int levels) =>
        new(columns, rows, Length.FromMillimeters(5), Length.FromMillimeters(25), levels);

    internal Surface WithSubarrayWeights(Complex[] weights) =>
        new(Layout, FeedNetwork, Wavelength, Levels, GuidedWavenumber, GuidedAttenuation)
        {
            Subarrays = new Subarrays(Layout.Controls!, weights),
        };

    /// <summary>The feeder under a guided wave of another alpha + j beta.</summary>
    internal Complex[] FeederFor(Complex propagation)
    {
        var coefficients = FeedNetwork.Coefficients(Layout, propagation, Wavenumber);
        return Layout.Controls is { } controls ? Subarrays.Split(controls, coefficients).Feeder : coefficients;
    }

    /// <summary>
    /// What every element hears of a plane wave from direction cosines u and v: its phase, for a lone radiator.
    /// </summary>
    internal Complex[] Steering(double u, double v)
    {
        if (Subarrays is not null)
        {
            return Subarrays.Collect(Radiators.Steering(u, v));
        }

        if (Layout.RadiatorGrid is not { } grid)
        {
            return [.. Layout.X.Zip(Layout.Y, (x, y) => ComplexMath.Phasor(Wavenumber * ((u * x) + (v * y))))];
        }

        var alongX = Enumerable
            .Range(0, grid.Columns)
            .Select(column => Complex.FromPolarCoordinates(1, Wavenumber * u * grid.X(column)))
            .ToArray();
        var steering = new Complex[ElementCount];
        for (var row = 0; row < grid.Rows; row++)
        {
            var alongY = Complex.FromPolarCoordinates(1, Wavenumber * v * grid.Y(row));
            for (var column = 0; column < grid.Columns; column++)
            {
                steering[(row * grid.Columns) + column] = alongX[column] * alongY;
            }
        }

        return steering;
    }
}
