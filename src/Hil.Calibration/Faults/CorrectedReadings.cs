using System.Collections.Immutable;
using Hil.Calibration.Estimation;
using Hil.Calibration.Fitting;
using Hil.Calibration.Models;
using Hil.Core.Surfaces;

namespace Hil.Calibration.Faults;

/// <summary>Readings with their corrections so far, and the simplest model of them.</summary>
/// <param name="Warnings">One for each correction.</param>
internal sealed record CorrectedReadings(
    IndexedReading[] Readings,
    ModelFitter Fitter,
    FittedModel Initial,
    ImmutableList<FileCorrection> Corrections,
    ImmutableList<string> Warnings
)
{
    public FitData Data => Initial.Data;

    /// <summary>Fits the simplest model to readings as they are.</summary>
    public static CorrectedReadings Fit(
        IndexedReading[] readings,
        bool hasPhase,
        Surface surface,
        TableMount mount,
        WorkCounter work
    )
    {
        var data = new FitData(Array.ConvertAll(readings, entry => entry.Reading), hasPhase, surface, mount);
        var fitter = new ModelFitter(data, work);
        return new(readings, fitter, InitialFit.Of(data, fitter), [], []);
    }

    /// <summary>Applies one more correction, and fits the simplest model again.</summary>
    public CorrectedReadings With(FileCorrection correction)
    {
        var mount = correction.Fault == FileFault.AzimuthAndElevation ? TableMount.AzimuthElevation : Data.Mount;
        return Fit(correction.Apply(Readings), Data.HasPhase, Data.Surface, mount, Fitter.Work) with
        {
            Corrections = Corrections.Add(correction),
            Warnings = Warnings.Add(correction.Describe(Readings)),
        };
    }
}
