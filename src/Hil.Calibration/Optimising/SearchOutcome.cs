namespace Hil.Calibration.Optimising;

/// <summary>What a finished search knows about its pattern. Each array has a power for each port.</summary>
/// <param name="Typical">The mean power of random patterns.</param>
/// <param name="Expected">The pattern's power as the search estimated it.</param>
/// <param name="Confirmed">Its power in the readings that confirmed it.</param>
/// <param name="LikelyLossDb">Its loss at port 0 against the strongest pattern, as far as the model can tell.</param>
internal sealed record SearchOutcome(double[] Typical, double[] Expected, double[] Confirmed, double LikelyLossDb);
