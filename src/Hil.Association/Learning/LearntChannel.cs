namespace Hil.Association.Learning;

/// <summary>What one AP has learnt of its channel in one interval, from its probes and any field sweep.</summary>
/// <param name="Estimate">What joint design and the predicted rates rest on.</param>
/// <param name="PlanEstimate">
/// The flight plan's rays with measured strengths, which is all that the paper's algorithm uses.
/// </param>
/// <param name="ChangesDuringHold">Whether the channel will change while the patterns are held.</param>
internal sealed record LearntChannel(
    ApFinding Finding,
    IChannelEstimate Estimate,
    FlightPlanEstimate PlanEstimate,
    bool ChangesDuringHold
);
