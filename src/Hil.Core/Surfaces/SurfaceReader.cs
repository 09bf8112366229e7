using Hil.Core.Input;
using UnitsNet;
using static System.FormattableString;

namespace Hil.Core.Surfaces;

/// <summary>Reads the <c>[radio]</c> and <c>[surface]</c> tables. Omitted values are the paper's.</summary>
internal static class SurfaceReader
{
    public static Surface Read(TomlSection root)
    {
        var radio = root.Section("radio");
        var (wavelength, frequency) = (radio["wavelength"], radio["frequency"]);
        if (wavelength is not null && frequency is not null)
        {
            throw frequency.Error("is given beside wavelength; give only one of them");
        }

        var metres = frequency is null
            ? wavelength?.Quantity(Dimension.Length, 1e-5, 1e3) ?? 0.025
            : Surface.SpeedOfLight / frequency.Quantity(Dimension.Frequency, 1e6, 1e13);
        return Override(new Surface(16, 16, Length.FromMeters(0.005), Length.FromMeters(metres)), root.Section("surface"));
    }

    /// <summary><paramref name="basis"/> with whatever the table sets.</summary>
    public static Surface Override(Surface basis, TomlSection table)
    {
        var columns = table["columns"]?.Integer(1, Surface.MaxElements) ?? basis.Columns;
        var rows = table["rows"]?.Integer(1, Surface.MaxElements) ?? basis.Rows;
        if ((long)columns * rows > Surface.MaxElements)
        {
            throw table.Error(Invariant($"has {columns} x {rows} elements; at most {Surface.MaxElements} are allowed"));
        }

        var feed = table["feed"]?.List(2, 2, "lengths (x, y)").Select(x => Length.FromMeters(x.Quantity(Dimension.Length, -100, 100))).ToArray();
        return new Surface(
            columns,
            rows,
            Length.FromMeters(table["pitch"]?.Quantity(Dimension.Length, 1e-6, 10) ?? basis.Pitch.Meters),
            basis.Wavelength,
            table["levels"]?.Integer(2, Surface.MaxLevels) ?? basis.Levels,
            feed is null ? basis.Feed : (feed[0], feed[1]),
            ReciprocalLength.FromInverseMeters(
                table["guided_wavenumber"]?.Quantity(Dimension.Wavenumber, 0, 1e7) ?? basis.GuidedWavenumber.InverseMeters
            ),
            ReciprocalLength.FromInverseMeters(
                table["guided_attenuation"]?.Quantity(Dimension.Attenuation, 0, 1e3) ?? basis.GuidedAttenuation.InverseMeters
            )
        );
    }
}
