using Hil.Core.Input;

namespace Hil.Bench.Store;

/// <summary>One line of the store's list.</summary>
/// <param name="Version">Of the software that started the run.</param>
/// <param name="Message">Why it failed, if it did.</param>
public sealed record RunSummary(
    string Id,
    RunKind Kind,
    string Name,
    RunStatus Status,
    long Readings,
    DateTimeOffset Started,
    DateTimeOffset? Finished,
    int Seed,
    string Version,
    string? Message
)
{
    /// <summary>The name of its procedure, such as <c>run</c>, <c>calibration</c> or <c>measure</c>.</summary>
    public string Procedure { get; init; } = EnumWords.Of(Kind);
}
