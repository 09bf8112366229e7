using Hil.Bench.Files;
using Hil.Core.Pilots;

namespace Hil.Bench.Soundings;

/// <summary>
/// The bench's modelled pace: the time on the air of every stream under one pattern, without the links' delays.
/// </summary>
internal static class CapturePace
{
    /// <summary>
    /// With fewer patterns than this, loading a list and arming for it would take longer than it saves.
    /// </summary>
    public const int ShortestList = 24;

    /// <param name="hearsPilots">False where a tone sounds the streams one by one.</param>
    public static TimeSpan Of(BenchFile bench, StationSpec station, bool hearsPilots)
    {
        // A stand-in is turned to the directions of one moment, and they wait for it.
        if (station.IsStandIn)
        {
            return TimeSpan.Zero;
        }

        var streams = bench.Scenario.Uavs.Sum(uav => uav.Antennas.Count);
        var seconds = hearsPilots
            ? 2 * PilotFrame.LengthFor(streams) / bench.Receiver.SampleRate.Hertz
            : streams / bench.Receiver.Bandwidth.Hertz;
        return TimeSpan.FromSeconds(seconds);
    }
}
