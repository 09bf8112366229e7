using System.Text.Json;
using Hil.Association.Studies;
using Hil.Core.Input;
using Hil.Host.CommandLine;
using static System.FormattableString;

namespace Hil.Host.Studies;

/// <summary>The draws of one job of a study that is spread over several.</summary>
/// <param name="Settings">A digest of all that decides the results. Shards that differ in it are never merged.</param>
internal sealed record Shard(string Study, string Settings, int Index, int Count, IReadOnlyList<DrawResult> Results)
{
    private const long MaxBytes = 1L << 30;

    private static readonly JsonSerializerOptions Strict = new(JsonFormat.Options)
    {
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
    };

    public string Save(string folder)
    {
        var path = Path.Combine(folder, Invariant($"{Study}.shard-{Index}-of-{Count}.json"));
        TextFile.Write(path, stream => JsonSerializer.Serialize(stream, this, Strict));
        return path;
    }

    /// <summary>Every study whose shards are in the folder, with its draws.</summary>
    /// <exception cref="InputException">
    /// There are none, one is missing or damaged, or they come from different settings.
    /// </exception>
    public static IReadOnlyList<(IReadOnlyList<Study> Studies, DrawResult[] Results)> Merge(string folder)
    {
        string[] paths = Directory.Exists(folder)
            ? [.. Directory.GetFiles(folder, "*.shard-*-of-*.json").Order(StringComparer.Ordinal)]
            : [];
        if (paths.Length == 0)
        {
            throw new InputException(
                $"{folder} holds no shards; run hil study NAME --shard i/n with the same --out first."
            );
        }

        var studies = paths.Select(Load).GroupBy(shard => shard.Study);
        return [.. studies.Select(shards => (StudyRunner.Named(shards.Key), Join(folder, [.. shards])))];
    }

    private static DrawResult[] Join(string folder, Shard[] shards)
    {
        var first = shards[0];
        if (shards.Any(shard => shard.Settings != first.Settings || shard.Count != first.Count))
        {
            throw new InputException(
                $"{folder}: the shards of {first.Study} differ in scenario, options, version or number; "
                    + "remove the stale ones."
            );
        }

        int[] missing = [.. Enumerable.Range(0, first.Count).Except(shards.Select(shard => shard.Index))];
        if (missing.Length != 0)
        {
            throw new InputException(
                Invariant($"{folder}: {first.Study} lacks {missing.Length} of its {first.Count} shards, ")
                    + Invariant($"first {missing[0]}/{first.Count}; shards count from 0.")
            );
        }

        return [.. shards.DistinctBy(shard => shard.Index).SelectMany(shard => shard.Results)];
    }

    private static Shard Load(string path)
    {
        try
        {
            var shard = JsonSerializer.Deserialize<Shard>(TextFile.Read(path, MaxBytes), Strict);
            if (shard is not { Count: > 0 and <= StudyRunner.MaxDraws } || !shard.Results.All(IsValid))
            {
                throw new JsonException();
            }

            return shard;
        }
        catch (JsonException e)
        {
            throw new InputException($"{path} is damaged or from another version; run that shard again.", e);
        }
    }

    /// <summary>Whether the result is of a known study, and each sample of one of that study's measures.</summary>
    private static bool IsValid(DrawResult? result)
    {
        var study = StudyRunner.All.FirstOrDefault(study => study.Name == result?.Study);
        if (result is null || study is null)
        {
            return false;
        }

        bool IsMeasure(int index) => index >= 0 && index < study.Measures.Count;
        return result.Samples.All(sample => sample.Series is not null && IsMeasure(sample.Measure));
    }
}
