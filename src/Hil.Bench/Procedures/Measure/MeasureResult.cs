namespace Hil.Bench.Procedures.Measure;

/// <summary>What a measurement stores beside its readings.</summary>
/// <param name="NoisePower">Of one reading, from repeats of the strongest. Null until the run has ended.</param>
internal sealed record MeasureResult(HornReference? Reference, double? NoisePower);
