namespace Hil.Drivers.Conformance;

/// <summary>The outcome of one conformance check, with the reason if it failed or was skipped.</summary>
internal sealed record CheckResult(string Name, Outcome Outcome, string? Reason = null);
