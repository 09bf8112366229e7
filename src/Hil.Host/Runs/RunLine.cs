using Hil.Bench.Running;
using Hil.Bench.Store;
using Hil.Core.Input;
using static System.FormattableString;

namespace Hil.Host.Runs;

/// <summary>One run as lists and the HTTP API give it.</summary>
/// <param name="Kind">The name of its procedure.</param>
/// <param name="Settings">What it was asked to do, in a few words.</param>
internal sealed record RunLine(
    string Id,
    string Kind,
    string Name,
    RunStatus Status,
    long Readings,
    DateTimeOffset Started,
    DateTimeOffset? Finished,
    int Seed,
    string Version,
    string? Message,
    string Settings
)
{
    private const int LongestValue = 60;

    public static RunLine Of(RunStore store, RunSummary run) =>
        new(
            run.Id,
            run.Procedure,
            run.Name,
            run.Status,
            run.Readings,
            run.Started,
            run.Finished,
            run.Seed,
            run.Version,
            run.Message,
            Describe(new StoredRun(store, run.Id), run.Kind)
        );

    public static string Describe(StoredRun run, RunKind kind)
    {
        var settings = RunSettings.Of(run);
        var isLoop = kind == RunKind.Run;
        string?[] parts =
        [
            isLoop ? $"rule {EnumWords.Of(settings.Association.Rule)}" : null,
            isLoop ? $"{EnumWords.Of(settings.Association.Patterns)} patterns" : null,
            isLoop && settings.Intervals is { } intervals ? Invariant($"{intervals} intervals") : null,
            isLoop ? Invariant($"{run.CalibratedAps().Count} calibrated") : null,
            isLoop && settings.Compare ? "compared" : null,
            isLoop && settings.Locate ? "located" : null,
            settings.Aps.Count > 0 ? "AP " + string.Join(' ', settings.Aps) : null,
            settings.AccuracyDb is { } accuracy ? Invariant($"accuracy {accuracy} dB") : null,
            .. settings.Options.Select(option =>
                $"{option.Key} "
                + $"{(option.Value.Length > LongestValue ? option.Value[..LongestValue] + "..." : option.Value)}"
            ),
            settings.Gate is { } gate ? "gate " + gate : null,
        ];
        return string.Join(", ", parts.OfType<string>());
    }
}
