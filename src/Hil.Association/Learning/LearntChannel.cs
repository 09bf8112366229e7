namespace Hil.Association.Learning;

/// <summary>What one AP knows once it has been probed, and swept if need be.</summary>
/// <param name="Estimate">What joint design and the predicted rates rest on.</param>
/// <param name="PlanEstimate">The plan with measured strengths, which is all that the paper's algorithm uses.</param>
/// <param name="ChangesDuringHold">Whether the channel will change while the patterns are held.</param>
internal sealed record LearntChannel(ApFinding Finding, IChannelEstimate Estimate, FlightPlanEstimate PlanEstimate, bool ChangesDuringHold);
