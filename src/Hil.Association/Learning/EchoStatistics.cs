namespace Hil.Association.Learning;

/// <summary>The echoes at one AP, as far as magnitudes show them.</summary>
/// <param name="Links">By UAV.</param>
/// <param name="NearShare">The share of the echoes that come from around the planned direction.</param>
internal sealed record EchoStatistics(EchoModel Model, LinkPowers[] Links, double NearShare);
