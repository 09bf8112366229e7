namespace Hil.Calibration.Optimising;

/// <summary>What a finished search knows about its pattern. Each array has a power for each port.</summary>
/// <param name="Typical">Of random patterns.</param>
/// <param name="Expected">As the search estimated it.</param>
/// <param name="Confirmed">In the fresh readings.</param>
/// <param name="LikelyLossDb">Of port 0 against the strongest pattern, as far as the model can tell.</param>
internal sealed record SearchOutcome(double[] Typical, double[] Expected, double[] Confirmed, double LikelyLossDb);
