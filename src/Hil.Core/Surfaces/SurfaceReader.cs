using Hil.Core.Input;
using Hil.Core.Surfaces.Feeds;
using UnitsNet;

namespace Hil.Core.Surfaces;

/// <summary>Reads the <c>[radio]</c> and <c>[surface]</c> tables. Omitted values are the paper's.</summary>
internal static class SurfaceReader
{
    /// <summary>The paper's surface: a square of 16 x 16 elements.</summary>
    private const int PaperSide = 16;
    private const double PaperPitchMetres = 0.005;
    private const double PaperWavelengthMetres = 0.025;

    public static Surface Read(TomlSection root)
    {
        var radio = root.Section("radio");
        var wavelength = radio["wavelength"];
        var frequency = radio["frequency"];
        if (wavelength is not null && frequency is not null)
        {
            throw frequency.Error("is given beside wavelength; give only one of them");
        }

        var metres = frequency is null
            ? wavelength?.Quantity(Dimension.Length, 1e-5, 1e3) ?? PaperWavelengthMetres
            : Surface.SpeedOfLight / frequency.Quantity(Dimension.Frequency, 1e6, 1e13);
        var paper = new Surface(PaperSide, PaperSide, Length.FromMeters(PaperPitchMetres), Length.FromMeters(metres));
        return Override(paper, root.Section("surface"));
    }

    /// <summary><paramref name="defaults"/> with whatever the table sets.</summary>
    public static Surface Override(Surface defaults, TomlSection table)
    {
        var layout = LayoutReader.Override(defaults.Layout, table);
        var feed = FeedReader.Override(defaults.FeedNetwork, table);
        var levels = table["levels"]?.Integer(2, Surface.MaxLevels) ?? defaults.Levels;
        var wavenumber = table["guided_wavenumber"]?.Quantity(Dimension.Wavenumber, 0, 1e7)
            ?? defaults.GuidedWavenumber.InverseMeters;
        var attenuation = table["guided_attenuation"]?.Quantity(Dimension.Attenuation, 0, 1e3)
            ?? defaults.GuidedAttenuation.InverseMeters;
        return new Surface(
            layout,
            feed,
            defaults.Wavelength,
            levels,
            ReciprocalLength.FromInverseMeters(wavenumber),
            ReciprocalLength.FromInverseMeters(attenuation)
        );
    }

    /// <summary>[x, y], or with <paramref name="axes"/> = 3 also z.</summary>
    public static Length[] Point(TomlValue value, int axes) =>
        [
            .. value
                .List(axes, axes, axes == 2 ? "lengths (x, y)" : "lengths (x, y, z)")
                .Select(x => Length.FromMeters(x.Quantity(Dimension.Length, -100, 100))),
        ];
}
