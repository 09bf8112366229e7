using Hil.Core.Input;

namespace Hil.SimulatedDevices.Receivers;

/// <summary>What goes wrong between a simulated receiver's input and its reply. By default nothing does.</summary>
internal sealed record ReceiverFaults
{
    /// <summary>The share of captures that lose one sample.</summary>
    public double LostSamples { get; init; }

    /// <summary>The share of captures that meet a burst of 200 samples, 20 dB up.</summary>
    public double Bursts { get; init; }

    /// <summary>The share of captures for which the one before is sent again.</summary>
    public double StaleCaptures { get; init; }

    /// <summary>I and Q each stop at the root of this many watts, at the usual attenuation.</summary>
    public double ClipWatts { get; init; } = double.PositiveInfinity;

    /// <summary>I and Q change places, which mirrors the spectrum.</summary>
    public bool SwapsIq { get; init; }

    /// <summary>Every capture or reading is that of the request before.</summary>
    public bool Lags { get; init; }

    /// <summary>How many points a network analyser leaves off the end of a longer trace.</summary>
    public int MissingPoints { get; init; }

    /// <summary>These with whatever the table sets.</summary>
    public ReceiverFaults Override(TomlSection table) =>
        new()
        {
            LostSamples = table["lost_samples"]?.Number(0, 1) ?? LostSamples,
            Bursts = table["bursts"]?.Number(0, 1) ?? Bursts,
            StaleCaptures = table["stale_captures"]?.Number(0, 1) ?? StaleCaptures,
            ClipWatts = table["clip_level"]?.Quantity(Dimension.Power, 1e-22, 100) ?? ClipWatts,
            SwapsIq = table["swapped_iq"]?.Flag() ?? SwapsIq,
            Lags = table["receiver_lags"]?.Flag() ?? Lags,
            MissingPoints = table["missing_points"]?.Integer(0, 100_000) ?? MissingPoints,
        };
}
