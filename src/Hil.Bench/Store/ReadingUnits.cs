using Hil.Bench.Files;
using Hil.Calibration.Measurements;
using Hil.Core.Channels;
using Hil.Core.Kernels;
using Hil.Drivers;

namespace Hil.Bench.Store;

/// <summary>What the stored readings of a run mean as powers.</summary>
internal sealed class ReadingUnits(StoredRun run, BenchFile bench)
{
    private const double DbmOfAWatt = 30;

    private readonly Dictionary<string, DeviceRecord> _devices = run.Devices().ToDictionary(device => device.Name);
    private readonly double _sourceDbm =
        Decibels.OfPower((double)(bench.Receiver.SourcePower?.Watts ?? 0)) + DbmOfAWatt;

    /// <summary>
    /// Whether the readings are ratios to the source's amplitude, as from a network analyser or from sounding with a
    /// tone.
    /// </summary>
    public bool IsTransmission(Chunk chunk)
    {
        if (chunk.IsSounding || chunk.Key.Phase is Phase.Noise or Phase.RangeGain)
        {
            // Only an IQ capture has a disturbance, so these were taken with a tone.
            return chunk.Disturbance is null;
        }

        return ReceiverOf(chunk.Key.Ap)?.HasSource ?? chunk.Coherence == Coherence.Throughout;
    }

    /// <summary>The unit of the powers at this AP's receiver: dBm or dBFS.</summary>
    public string PowerUnitOf(int ap) => PowerUnit.Of(ReceiverOf(ap)?.ReadsFullScale == true);

    /// <summary>
    /// What to add to 20 log10 of a reading's magnitude, to get the power at the receiver in that unit.
    /// </summary>
    public double PowerOffsetDb(Chunk chunk)
    {
        // A receiver of unknown scale gives full scale where another gives a watt, and its readings are stored so.
        if (PowerUnitOf(chunk.Key.Ap) == PowerUnit.Dbfs)
        {
            return IsTransmission(chunk) ? _sourceDbm - DbmOfAWatt : 0;
        }

        if (IsTransmission(chunk))
        {
            return _sourceDbm;
        }

        // Only an IQ capture has a disturbance, and it is in root watts. Every other reading is in root milliwatts.
        return chunk.Disturbance is null ? 0 : DbmOfAWatt;
    }

    private DeviceRecord? ReceiverOf(int ap) =>
        _devices.GetValueOrDefault(bench.StationOf(ap).Devices[DeviceKind.Receiver].Name);
}
