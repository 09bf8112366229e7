using System.Numerics;
using Hil.Calibration.Diagnosis;
using Hil.Calibration.Estimation;
using Hil.Calibration.Measurements;
using Hil.Calibration.Models;
using Hil.Calibration.Results;
using Hil.Core.Input;
using Hil.Core.Surfaces;
using UnitsNet;
using static System.FormattableString;

namespace Hil.Calibration.Fitting;

/// <summary>Learns a surface from its readings.</summary>
public static class Calibrator
{
    // Frequencies this close, as a share, are one frequency that was written with different rounding.
    private const double SameFrequency = 1e-6;

    /// <summary>Fits each frequency on its own, with the model that validates best.</summary>
    /// <exception cref="InputException">The readings cannot determine every element. The message says what to measure next.</exception>
    public static SurfaceCalibration Fit(
        MeasurementSet measurements,
        Surface surface,
        FitSettings? settings = null,
        CancellationToken cancellationToken = default
    )
    {
        settings ??= new FitSettings();
        RequireSuitable(measurements, surface);
        var parallel = new ParallelOptions
        {
            CancellationToken = cancellationToken,
            MaxDegreeOfParallelism = settings.Quick ? 1 : Environment.ProcessorCount,
        };
        var sets = ByFrequency(measurements, surface);
        foreach (var (frequency, places) in sets)
        {
            var source = sets.Count == 1 ? measurements.Source : $"{measurements.Source} at {SurfaceCalibration.Describe(frequency)}";
            Sufficiency.Require(
                [.. places.Select(i => measurements.Readings[i])],
                measurements.HasPhase,
                surface.AtFrequency(frequency),
                source,
                parallel
            );
        }

        return new SurfaceCalibration(
            surface,
            sets.ConvertAll(set => Fit(measurements, [.. set.Places], surface, set.Frequency, settings, parallel))
        );
    }

    private static FrequencyFit Fit(
        MeasurementSet measurements,
        int[] places,
        Surface surface,
        Frequency frequency,
        FitSettings settings,
        ParallelOptions parallel
    )
    {
        var data = new FitData(Array.ConvertAll(places, i => measurements.Readings[i]), measurements.HasPhase, surface.AtFrequency(frequency));
        var estimator = new Estimator(data, new Workload(parallel));
        var search = new ModelSearch(FirstFit.Of(data, estimator), estimator, settings);
        var estimate = search.Run();
        var coefficients = Export.Coefficients(data.HasPhase ? estimate.Model : estimate.Model.Turn(-new GuidedWaveFit(estimate.Model).Phase));
        var summary = Export.Summary(estimate, places, measurements.RepeatNoise, estimator.Work);
        string[] cutShort = search.CutShort
            ? ["Some larger models were not tried, to keep the fit's time in bounds. The errors are those of the model that was chosen."]
            : [];
        return new FrequencyFit(
            surface,
            frequency,
            coefficients,
            summary with
            {
                Warnings = [.. Findings.Warnings(estimate, summary, WiringCheck.Suspicion(estimate))],
                Undetermined = [.. Findings.Undetermined(estimate, coefficients), .. cutShort],
                Trials = search.Trials,
            }
        );
    }

    private static void RequireSuitable(MeasurementSet measurements, Surface surface)
    {
        MeasurementSet.RequireSize(measurements.Source, measurements.Readings.Count, surface.ElementCount);
        foreach (var (index, reading) in measurements.Readings.Index())
        {
            if (
                reading.Pattern.Count != surface.ElementCount
                || reading.Pattern.Levels.ContainsAnyExceptInRange((ushort)0, (ushort)(surface.WireLevels - 1))
            )
            {
                throw new InputException(
                    Invariant($"{measurements.Source}: the pattern of reading {index} does not suit {SurfaceCalibration.Describe(surface)}.")
                );
            }

            if (!Complex.IsFinite(reading.Value) || !(Math.Abs(reading.Direction.Theta.Degrees) <= 90))
            {
                throw new InputException(
                    Invariant($"{measurements.Source}: reading {index} must be a finite number, at a theta from -90 to 90 degrees.")
                );
            }
        }
    }

    private static List<(Frequency Frequency, List<int> Places)> ByFrequency(MeasurementSet measurements, Surface surface)
    {
        List<(Frequency Frequency, List<int> Places)> sets = [];
        foreach (
            var (place, frequency) in measurements
                .Readings.Select(reading => reading.Frequency ?? surface.Frequency)
                .Index()
                .OrderBy(entry => entry.Item.Hertz)
        )
        {
            if (sets.Count == 0 || frequency.Hertz > sets[^1].Frequency.Hertz * (1 + SameFrequency))
            {
                sets.Add((frequency, []));
            }

            sets[^1].Places.Add(place);
        }

        return sets.Count > 0 ? sets : [(surface.Frequency, [])];
    }
}
