using Hil.Bench.Procedures;

namespace Hil.Bench.Store;

/// <summary>All that is needed to start a run again.</summary>
/// <param name="Bench">The name of the bench file among <paramref name="Files"/>.</param>
/// <param name="Files">The text of the bench file and of every file that it names.</param>
/// <param name="Settings">What was asked for, as JSON.</param>
internal sealed record RunOrigin(string Bench, IReadOnlyDictionary<string, string> Files, string Settings)
{
    /// <summary>The name of a procedure whose kind is <see cref="RunKind.Other"/>.</summary>
    public string? Procedure { get; init; }

    /// <summary>The patterns that the user gave.</summary>
    public IEnumerable<PatternBatch> Patterns { get; init; } = [];
}
