using Hil.Association;
using Hil.Association.Learning;

namespace Hil.Bench.Flights;

/// <summary>What is to be latched in one interval, and when it is measured.</summary>
/// <param name="Aps">Null at an AP that has dropped out.</param>
/// <param name="PaperDecision">Beside joint design, what Algorithm 1 would do.</param>
/// <param name="TrialTime">When the two are measured to choose between them; null where there is no choice.</param>
internal sealed record IntervalPlan(
    IReadOnlyList<LearntChannel?> Aps,
    Decision Decision,
    Decision? PaperDecision,
    TimeSpan? TrialTime,
    TimeSpan[] DataTimes
);
