namespace Hil.Bench.Store;

/// <summary>Something that a run told its user, kept so that its report can say it too.</summary>
public sealed record RunNote(string Text, bool IsWarning);
