using Hil.Core.Input;
using UnitsNet;

namespace Hil.Drivers.Radios;

/// <summary>How a software radio is set. Other devices ignore it.</summary>
public sealed record RadioOptions
{
    internal const double UsualLevelDbfs = -12;

    /// <summary>
    /// As the radio's own driver counts it. A transmitter must be given one. Default for a receiver: 0.
    /// </summary>
    public double? GainDb { get; init; }

    /// <summary>
    /// The power at the connector of a tone at 0 dBFS, at this gain and frequency. Default: unknown, so that levels are
    /// in dBFS.
    /// </summary>
    public Power? FullScale { get; init; }

    /// <summary>The mean level at which a transmitter of unknown scale sends. Default: -12.</summary>
    public double? LevelDbfs { get; init; }

    /// <summary>Whether a run keeps a receiver's raw samples.</summary>
    public bool KeepIq { get; init; }

    /// <summary>These options, changed by the keys of a device's table.</summary>
    internal RadioOptions With(TomlSection table) =>
        new()
        {
            GainDb = table["gain"]?.Quantity(Dimension.Decibels, -200, 200) ?? GainDb,
            FullScale = table["full_scale"] is { } power
                ? Power.FromWatts(power.Quantity(Dimension.Power, 1e-18, 100))
                : FullScale,
            LevelDbfs = table["level"]?.Quantity(Dimension.FullScaleLevel, -100, 0) ?? LevelDbfs,
            KeepIq = table["keep_iq"]?.Flag() ?? KeepIq,
        };

    /// <summary>The keys that are set and that a radio of this kind uses.</summary>
    internal IEnumerable<string> KeysFor(DeviceKind kind) =>
        kind switch
        {
            DeviceKind.Receiver => KeysSet().Except(["level"]),
            DeviceKind.Source or DeviceKind.Fleet => KeysSet().Except(["keep_iq"]),
            _ => [],
        };

    /// <summary>A sentence for each key that is set and that such a device cannot use.</summary>
    internal IEnumerable<string> Ignored(DeviceKind kind, bool isBridged) =>
        KeysSet()
            .Except(isBridged ? KeysFor(kind) : [])
            .Select(key => $"{key} is for a software radio, and this {EnumWords.Of(kind)} ignores it");

    private IEnumerable<string> KeysSet()
    {
        string?[] keys =
        [
            GainDb is null ? null : "gain",
            FullScale is null ? null : "full_scale",
            LevelDbfs is null ? null : "level",
            KeepIq ? "keep_iq" : null,
        ];
        return keys.OfType<string>();
    }
}
