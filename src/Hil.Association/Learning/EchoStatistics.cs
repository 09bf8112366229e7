namespace Hil.Association.Learning;

/// <summary>The estimated strength and spread of the echoes at one AP, learnt from magnitudes alone.</summary>
/// <param name="Links">By UAV.</param>
/// <param name="NearShare">The share of the echoes that come from around the planned direction.</param>
internal sealed record EchoStatistics(EchoModel Model, LinkPowers[] Links, double NearShare);
