namespace Hil.Bench.Calibrating;

/// <summary>What a check stores.</summary>
/// <param name="Holds">For each AP that was checked.</param>
internal sealed record CheckResult(IReadOnlyDictionary<int, bool> Holds);
