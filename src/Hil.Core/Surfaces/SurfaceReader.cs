using Hil.Core.Input;
using Hil.Core.Surfaces.Feeds;
using UnitsNet;

namespace Hil.Core.Surfaces;

/// <summary>Reads the <c>[radio]</c> and <c>[surface]</c> tables. Omitted values are the paper's.</summary>
internal static class SurfaceReader
{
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
            ? wavelength?.Quantity(Dimension.Length, 1e-5, 1e3) ?? 0.025
            : Surface.SpeedOfLight / frequency.Quantity(Dimension.Frequency, 1e6, 1e13);
        return Override(
            new Surface(16, 16, Length.FromMeters(0.005), Length.FromMeters(metres)),
            root.Section("surface")
        );
    }

    /// <summary><paramref name="basis"/> with whatever the table sets.</summary>
    public static Surface Override(Surface basis, TomlSection table)
    {
        return new Surface(
            LayoutReader.Override(basis.Layout, table),
            FeedReader.Override(basis.FeedNetwork, table),
            basis.Wavelength,
            table["levels"]?.Integer(2, Surface.MaxLevels) ?? basis.Levels,
            ReciprocalLength.FromInverseMeters(
                table["guided_wavenumber"]?.Quantity(Dimension.Wavenumber, 0, 1e7)
                    ?? basis.GuidedWavenumber.InverseMeters
            ),
            ReciprocalLength.FromInverseMeters(
                table["guided_attenuation"]?.Quantity(Dimension.Attenuation, 0, 1e3)
                    ?? basis.GuidedAttenuation.InverseMeters
            )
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
