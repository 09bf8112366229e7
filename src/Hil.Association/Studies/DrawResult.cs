namespace Hil.Association.Studies;

/// <summary>
/// All that one draw gave one study. A study's result is a function of the set of these, whoever computed them.
/// </summary>
internal sealed record DrawResult(string Study, int Draw, IReadOnlyList<StudySample> Samples);
