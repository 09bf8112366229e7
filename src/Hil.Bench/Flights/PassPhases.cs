using Hil.Bench.Store;

namespace Hil.Bench.Flights;

/// <summary>
/// The <see cref="Phase"/> under which each step of an interval stores its chunks. The main pass and the uncalibrated
/// comparison each have a set.
/// </summary>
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
