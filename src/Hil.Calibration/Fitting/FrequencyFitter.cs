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

    private const string StoppedEarly =
        "The fit was stopped early. This is the best model so far, and the errors are its own.";

    private const string SkippedModels =
        "Some larger models were not tried, to keep the fit's time in bounds. "
        + "The errors are those of the model that was chosen.";

    /// <param name="indices">Where this frequency's readings stand in the measurement set.</param>
    /// <param name="parallel">Its token also stops the search early.</param>
    public FrequencyFit Fit(IEnumerable<int> indices, ParallelOptions parallel, CancellationToken cancellationToken)
    {
        IndexedReading[] indexed =
        [
            .. indices.Select(index => new IndexedReading(index, measurements.Readings[index])),
        ];
        var work = new WorkCounter(parallel, settings.Progress);
        var readings = CorrectedReadings.Fit(
            indexed,
            measurements.HasPhase,
            surface.AtFrequency(frequency),
            measurements.Mount,
            work
        );
        ModelSearch NewSearch() =>
            new(readings.Initial, readings.Fitter, measurements.RepeatNoise / Math.Pow(readings.Data.Scale, 2));
        var search = NewSearch();
        var isStopped = false;
        try
        {
            readings = FileFaultSearch.Run(readings);
            search = NewSearch();
            var isMiswired =
                readings.Initial.UnexplainedShare > PoorShare
                && WiringCheck.LikelyMistake(readings.Initial) is not null;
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
        return Finish(readings, search, readings.Fitter.WithWorkCounter(new WorkCounter(finishing)), isStopped);
    }

    private FrequencyFit Finish(CorrectedReadings readings, ModelSearch search, ModelFitter fitter, bool isStopped)
    {
        var fitted = search.Selector.Best;
        var data = fitted.Data;

        // Powers leave the common phase open, so the guided wave is given phase zero at its feed.
        var model = data.HasPhase ? fitted.Model : fitted.Model.WithPhaseShift(-new GuidedWaveFit(fitted.Model).Phase);
        var coefficients = CalibrationExport.Coefficients(model) with
        {
            Corrections = readings.Corrections.IsEmpty ? null : [.. readings.Corrections],
        };
        var misfit = data.CanValidate ? search.Selector.Misfit : null;
        var errors = StatedErrors.Of(fitted, misfit, coefficients, fitter);
        var summary = CalibrationExport.Summary(fitted, readings.Readings, errors, fitter.Work) with
        {
            Range = RangeReport.Quantities(fitted, misfit),
            MisfitShare = misfit?.Share,
            NoiseEvidence = misfit?.Evidence ?? NoiseEvidence.None,
            ReadingsForRicherModel = settings.Quick ? null : search.PositionCoupling.ReadingsForRicherModel,
            Trials = search.Selector.Trials,
        };
        string[] stopped = isStopped ? [StoppedEarly] : [];
        string[] skipped = search.Selector.SkippedCostlyModel ? [SkippedModels] : [];
        var limitations = new FitLimitations(fitted, summary, misfit).Messages(coefficients);
        var findings = new FitWarnings(fitted, summary, misfit, settings.Quick);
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
                    .. RangeReport.Warnings(fitted),
                    .. BenchWarnings.Warnings(fitted, misfit, PowerUnit.Of(measurements.Conditions)),
                    .. stopped,
                ],
                Undetermined = [.. limitations, .. skipped],
            }
        );
    }
}
