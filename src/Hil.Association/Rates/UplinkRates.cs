using Hil.Core.Channels;

namespace Hil.Association.Rates;

/// <summary>The exact log-det rate of every UAV, in bit/s/Hz, with the other UAVs as coloured noise.</summary>
public static class UplinkRates
{
    /// <summary>The rates from effective channels, measured or modelled.</summary>
    /// <param name="soundings">By AP. One that is null adds nothing to the sets that name it.</param>
    public static double[] Of(
        StreamLayout streams,
        IReadOnlyList<IReadOnlyList<int>> serving,
        IReadOnlyList<Sounding?> soundings
    )
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(serving.Count, streams.UavCount, nameof(serving));
        var signals = ReceivedSignals.Of(streams, soundings);
        var detector = LmmseDetector.For(streams, serving.Max(set => set.Count));
        return [.. serving.Select((set, k) => detector.Rate(signals, k, [.. set]))];
    }

    /// <summary>
    /// What a decision yields in a hall that may differ from the one it was made for: a later moment, or the true
    /// surfaces.
    /// </summary>
    public static double[] Of(HallState hall, Decision decision) =>
        Of(hall.Streams, decision.Serving, Soundings(hall, decision));

    /// <summary>
    /// The model's effective channels and noise under a decision's drives; null at an AP that is not available.
    /// </summary>
    public static Sounding?[] Soundings(HallState hall, Decision decision) =>
        [
            .. hall.Aps.Select(
                (ap, l) => ap.Available ? new ApModel(ap, hall.Streams).Sound([.. decision.Drives[l]]) : null
            ),
        ];

    /// <summary>Each UAV's mean over several moments.</summary>
    internal static double[] Mean(IReadOnlyList<IReadOnlyList<double>> moments) =>
        [.. moments[0].Select((_, k) => moments.Average(rates => rates[k]))];
}
