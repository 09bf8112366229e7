namespace Hil.Drivers.Conformance;

/// <summary>How a conformance check came out.</summary>
internal enum Outcome
{
    Passed,
    Failed,
    Skipped,
}
