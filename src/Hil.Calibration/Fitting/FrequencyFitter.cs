using Hil.Calibration.Diagnosis;
using Hil.Calibration.Estimation;
using Hil.Calibration.Faults;
using Hil.Calibration.Measurements;
using Hil.Calibration.Models;
using Hil.Calibration.Ranges;
using Hil.Calibration.Results;
using Hil.Calibration.Validation;
using Hil.Core.Kernels;
using Hil.Core.Surfaces;
using UnitsNet;

namespace Hil.Calibration.Fitting;

/// <summary>
/// Takes the readings of one frequency to a calibration: corrects the file, searches for the model, and states its
/// errors.
/// </summary>
internal sealed class FrequencyFitter(
    MeasurementSet measurements,
    Surface surface,
    Frequency frequency,
    FitSettings settings
)
{
    // Worse than this, a model has found little, and a wiring mistake is looked for before any time is spent on
    // physics.
    private const double PoorShare = 0.3;

    /// <param name="places">Where this frequency's readings stand in the measurement set.</param>
    /// <param name="parallel">Its token also stops the search early.</param>
    public FrequencyFit Fit(IEnumerable<int> places, ParallelOptions parallel, CancellationToken cancellationToken)
    {
        PlacedReading[] placed = [.. places.Select(place => new PlacedReading(place, measurements.Readings[place]))];
        var work = new Workload(parallel, settings.Progress);
        var readings = CorrectedReadings.Fit(
            placed,
            measurements.HasPhase,
            surface.AtFrequency(frequency),
            measurements.Mount,
            work
        );
        ModelSearch NewSearch() =>
            new(readings.First, readings.Estimator, measurements.RepeatNoise / Math.Pow(readings.Data.Scale, 2));
        var search = NewSearch();
        var isStopped = false;
        try
        {
            readings = FileFaultSearch.Run(readings);
            search = NewSearch();
            var isMiswired =
                readings.First.UnexplainedShare > PoorShare && WiringCheck.Suspicion(readings.First) is not null;
            search.Run(quick: settings.Quick || isMiswired);
        }
        catch (OperationCanceledException) when (!cancellationToken.IsCancellationRequested)
        {
            isStopped = true;
        }

        // What is left is a few steps' work, and must go on after an early stop.
        var finishing = new ParallelOptions
        {
            CancellationToken = cancellationToken,
            MaxDegreeOfParallelism = parallel.MaxDegreeOfParallelism,
        };
        return Finish(readings, search, readings.Estimator.On(new Workload(finishing)), isStopped);
    }

    private FrequencyFit Finish(CorrectedReadings readings, ModelSearch search, Estimator estimator, bool isStopped)
    {
        var estimate = search.Contest.Best;
        var data = estimate.Data;
        var model = data.HasPhase ? estimate.Model : estimate.Model.Turn(-new GuidedWaveFit(estimate.Model).Phase);
        var coefficients = Export.Coefficients(model) with
        {
            Corrections = readings.Corrections.IsEmpty ? null : [.. readings.Corrections],
        };
        var misfit = data.CanValidate ? search.Contest.Misfit : null;
        var errors = StatedErrors.Of(estimate, misfit, coefficients, estimator);
        var summary = Export.Summary(estimate, readings.Readings, errors, estimator.Work) with
        {
            Range = RangeFindings.Quantities(estimate, misfit),
            MisfitShare = misfit?.Share,
            NoiseEvidence = misfit?.Evidence ?? NoiseEvidence.None,
            ReadingsForRicherModel = settings.Quick ? null : search.Positions.ReadingsForRicherModel,
            Trials = search.Contest.Trials,
        };
        string[] stopped = isStopped
            ? ["The fit was stopped early. This is the best model so far, and the errors are its own."]
            : [];
        string[] cutShort = search.Contest.CutShort
            ?
            [
                "Some larger models were not tried, to keep the fit's time "
                    + "in bounds. The errors are those of the model that was chosen.",
            ]
            : [];
        var findings = new Findings(estimate, summary, misfit, settings.Quick);
        return new FrequencyFit(
            surface,
            frequency,
            coefficients,
            summary with
            {
                Warnings =
                [
                    .. readings.Warnings,
                    .. findings.Warnings(),
                    .. RangeFindings.Warnings(estimate),
                    .. BenchFindings.Warnings(estimate, misfit, PowerUnit.Of(measurements.Conditions)),
                    .. stopped,
                ],
                Undetermined = [.. findings.Undetermined(coefficients), .. cutShort],
            }
        );
    }
}
