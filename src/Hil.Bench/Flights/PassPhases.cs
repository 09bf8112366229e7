using Hil.Bench.Store;

namespace Hil.Bench.Flights;

/// <summary>Under which phases one pass of an interval stores its chunks.</summary>
internal sealed record PassPhases(Phase Probe, Phase FieldSweep, Phase Trial, Phase PaperData, Phase Data)
{
    public static PassPhases Main { get; } =
        new(Phase.Probe, Phase.FieldSweep, Phase.Trial, Phase.PaperData, Phase.Data);

    public static PassPhases Uncalibrated { get; } =
        new(
            Phase.UncalibratedProbe,
            Phase.UncalibratedFieldSweep,
            Phase.UncalibratedTrial,
            Phase.UncalibratedPaperData,
            Phase.UncalibratedData
        );
}
