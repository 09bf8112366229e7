using Hil.Bench.Files;
using Hil.Core.Pilots;

namespace Hil.Bench.Soundings;

/// <summary>
/// The time on the air that it takes to measure every stream under one pattern, without the links' delays.
/// </summary>
internal static class CaptureTiming
{
    /// <summary>
    /// With fewer patterns than this, loading a list and arming for it would take longer than it saves.
    /// </summary>
    public const int ShortestList = 24;

    /// <param name="usesPilots">False where a tone sounds the streams one by one.</param>
    public static TimeSpan Duration(BenchFile bench, StationSpec station, bool usesPilots)
    {
        // A stand-in is turned to the directions of one moment, so no flight time passes.
        if (station.IsStandIn)
        {
            return TimeSpan.Zero;
        }

        var streams = bench.Scenario.Uavs.Sum(uav => uav.Antennas.Count);

        // A capture of pilots lasts two frames. A tone takes 1 / bandwidth for each stream.
        var seconds = usesPilots
            ? 2 * PilotFrame.LengthFor(streams) / bench.Receiver.SampleRate.Hertz
            : streams / bench.Receiver.Bandwidth.Hertz;
        return TimeSpan.FromSeconds(seconds);
    }
}
