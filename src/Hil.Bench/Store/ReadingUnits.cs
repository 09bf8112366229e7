using Hil.Bench.Files;
using Hil.Calibration.Measurements;
using Hil.Core.Channels;
using Hil.Drivers;

namespace Hil.Bench.Store;

/// <summary>What the stored readings of a run mean as powers.</summary>
internal sealed class ReadingUnits(StoredRun run, BenchFile bench)
{
    private const double DbmOfAWatt = 30;

    private readonly Dictionary<string, DeviceRecord> _devices = run.Devices().ToDictionary(device => device.Name);
    private readonly double _sourceDbm =
        Decibels.OfPower((double)(bench.Receiver.SourcePower?.Watts ?? 0)) + DbmOfAWatt;

    /// <summary>Whether a reading is a ratio to the source's amplitude. A tone's sounding always is.</summary>
    public bool IsTransmission(Chunk chunk)
    {
        if (chunk.IsSounding || chunk.Key.Phase is Phase.Noise or Phase.RangeGain)
        {
            return chunk.Disturbance is null;
        }

        var receiver = bench.StationOf(chunk.Key.Ap).Devices[DeviceKind.Receiver];
        return _devices.GetValueOrDefault(receiver.Name)?.HasSource ?? chunk.Coherence == Coherence.Throughout;
    }

    /// <summary>What to add to 20 log10 of a reading's magnitude, to get the power at the receiver in dBm.</summary>
    public double DbmOffset(Chunk chunk)
    {
        if (IsTransmission(chunk))
        {
            return _sourceDbm;
        }

        // Only an IQ capture has a disturbance, and it is in root watts. Every other reading is in root milliwatts.
        return chunk.Disturbance is null ? 0 : DbmOfAWatt;
    }
}
