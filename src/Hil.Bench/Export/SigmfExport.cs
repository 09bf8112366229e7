using System.Runtime.InteropServices;
using System.Text.Json;
using System.Text.Json.Nodes;
using Hil.Core.Input;
using Hil.Core.Pilots;
using UnitsNet;
using static System.FormattableString;

namespace Hil.Bench.Export;

/// <summary>Each stream's frame as a SigMF recording, for a vector generator or an SDR to play in a loop.</summary>
public static class SigmfExport
{
    private static readonly JsonSerializerOptions Indented = new() { WriteIndented = true };

    /// <summary>Writes <c>stream-N.sigmf-data</c> and <c>stream-N.sigmf-meta</c> for every stream.</summary>
    public static void Write(PilotFrame frame, Frequency carrier, Frequency sampleRate, string folder)
    {
        // One scale for all streams keeps their powers equal, and no sample clips a DAC whose full scale is 1.
        var peak = Enumerable
            .Range(0, frame.StreamCount)
            .SelectMany(stream => frame.Waveform(stream))
            .Max(z => z.Magnitude);
        var scale = 1 / peak;
        for (var stream = 0; stream < frame.StreamCount; stream++)
        {
            var name = Path.Combine(folder, Invariant($"stream-{stream}"));
            var samples = frame
                .Waveform(stream)
                .SelectMany(z => new[] { (float)(z.Real * scale), (float)(z.Imaginary * scale) })
                .ToArray();
            TextFile.Write(name + ".sigmf-data", file => file.Write(MemoryMarshal.AsBytes<float>(samples)));
            var meta = new JsonObject
            {
                ["global"] = new JsonObject
                {
                    ["core:datatype"] = "cf32_le",
                    ["core:version"] = "1.0.0",
                    ["core:sample_rate"] = sampleRate.Hertz,
                    ["core:recorder"] = "HilTestbed",
                    ["core:description"] =
                        Invariant($"Pilots and QPSK data of stream {stream} of {frame.StreamCount}. ")
                        + "Loop without a gap, all streams on one clock and one trigger. "
                        + Invariant($"RMS {-20 * Math.Log10(scale):F2} dB below full scale."),
                },
                ["captures"] = new JsonArray(
                    new JsonObject { ["core:sample_start"] = 0, ["core:frequency"] = carrier.Hertz }
                ),
                ["annotations"] = new JsonArray(),
            };
            TextFile.Write(name + ".sigmf-meta", meta.ToJsonString(Indented));
        }
    }
}
