namespace Hil.Association.Studies;

/// <summary>
/// The samples that one draw gave one study. A study's result depends only on the set of these, so shards can be
/// merged.
/// </summary>
internal sealed record DrawResult(string Study, int Draw, IReadOnlyList<StudySample> Samples);
