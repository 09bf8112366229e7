using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;
using Hil.Bench.Export;
using Hil.Core.Input;
using Hil.Core.Surfaces;
using Hil.Drivers.Radios;
using static System.FormattableString;

namespace Hil.Bench.Store;

/// <summary>
/// The raw samples of a chunk as a SigMF recording, with the pattern of each capture in its annotation.
/// </summary>
internal static class IqRecording
{
    private const string FolderName = "iq";

    public static void Write(string runFolder, Chunk chunk)
    {
        var key = chunk.Key;
        var name = Path.Combine(
            runFolder,
            FolderName,
            Invariant($"{PhaseName.Of(key.Phase)}-ap{key.Ap}-{key.Step}-{key.Index}")
        );
        TextFile.Write(name + ".sigmf-data", file =>
        {
            foreach (var capture in chunk.RawCaptures)
            {
                file.Write(capture.Samples);
            }
        });

        JsonArray captures = [];
        JsonArray annotations = [];
        var start = 0L;
        foreach (var (capture, pattern) in chunk.RawCaptures.Zip(chunk.Patterns))
        {
            captures.Add(CaptureSegment(start, capture));
            annotations.Add(Annotation(start, capture, pattern));
            start += capture.Length;
        }

        var meta = new JsonObject
        {
            ["global"] = GlobalSection(chunk.RawCaptures[0]),
            ["captures"] = captures,
            ["annotations"] = annotations,
        };
        TextFile.Write(name + ".sigmf-meta", meta.ToJsonString());
    }

    private static JsonObject GlobalSection(RawCapture capture) =>
        new()
        {
            ["core:datatype"] = "cf32_le",
            ["core:version"] = "1.0.0",
            ["core:sample_rate"] = capture.SampleRate,
            ["core:num_channels"] = capture.Channels,
            ["core:recorder"] = "HilTestbed",
            ["core:description"] =
                "Fractions of full scale, as the radio gave them. Any second channel is the reference.",
            ["core:extensions"] = new JsonArray(
                new JsonObject
                {
                    ["name"] = "hil",
                    ["version"] = "1.0.0",
                    ["optional"] = true,
                }
            ),
            ["hil:gain_db"] = capture.GainDb,
        };

    private static JsonObject CaptureSegment(long start, RawCapture capture) =>
        new()
        {
            ["core:sample_start"] = start,
            ["core:frequency"] = capture.Hertz,
            ["core:datetime"] = capture.Taken.UtcDateTime.ToString("O", CultureInfo.InvariantCulture),
        };

    private static JsonObject Annotation(long start, RawCapture capture, Pattern pattern) =>
        new()
        {
            ["core:sample_start"] = start,
            ["core:sample_count"] = capture.Length,
            ["hil:levels"] = JsonSerializer.SerializeToNode(pattern.Levels.ToArray()),
        };
}
