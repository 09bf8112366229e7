using System.Numerics;
using Hil.Drivers.Radios;
using Hil.Drivers.Receivers;

namespace Hil.Bench.Stations;

/// <summary>Collects the IQ samples behind readings. A receiver that does not keep them gives none.</summary>
internal static class RawCaptureExtensions
{
    /// <summary>The captures since the last call, oldest first.</summary>
    public static IReadOnlyList<RawCapture> TakeRawCaptures(this IReceiver receiver) =>
        (receiver as IRawSampleReceiver)?.TakeCaptures() ?? [];

    /// <summary>The capture behind each of these readings, which have just been taken.</summary>
    public static IReadOnlyList<RawCapture> TakeRawCapturesOf(this IReceiver receiver, IEnumerable<Complex> readings)
    {
        // Readings that were taken again have left captures too. Noise makes each value unique, so it serves as a key.
        var byReading = receiver.TakeRawCaptures().ToLookup(capture => capture.Reading);
        return byReading.Count == 0 ? [] : [.. readings.Select(reading => byReading[reading].Last())];
    }
}
