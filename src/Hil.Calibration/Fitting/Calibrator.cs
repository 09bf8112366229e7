using System.Numerics;
using Hil.Calibration.Diagnosis;
using Hil.Calibration.Measurements;
using Hil.Calibration.Results;
using Hil.Core.Input;
using Hil.Core.Surfaces;
using UnitsNet;
using static System.FormattableString;

namespace Hil.Calibration.Fitting;

/// <summary>Fits a calibration to a surface's measured readings.</summary>
public static class Calibrator
{
    // Frequencies this close, as a share, are one frequency that was written with different rounding.
    private const double SameFrequency = 1e-6;

    /// <summary>Fits each frequency on its own, with the model that validates best.</summary>
    /// <exception cref="InputException">
    /// The readings cannot determine every element. The message says what to measure next.
    /// </exception>
    public static SurfaceCalibration Fit(
        MeasurementSet measurements,
        Surface surface,
        FitSettings? settings = null,
        CancellationToken cancellationToken = default
    )
    {
        settings ??= new FitSettings();
        RequireSuitable(measurements, surface);
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken, settings.StopEarly);
        var parallel = new ParallelOptions
        {
            CancellationToken = stop.Token,
            MaxDegreeOfParallelism = settings.Quick ? 1 : Environment.ProcessorCount,
        };
        var sets = ByFrequency(measurements, surface);
        foreach (var (frequency, indices) in sets)
        {
            var source =
                sets.Count == 1
                    ? measurements.Source
                    : $"{measurements.Source} at {SurfaceCalibration.Describe(frequency)}";
            IdentifiabilityCheck.Require(
                [.. indices.Select(i => measurements.Readings[i])],
                measurements.HasPhase,
                surface.AtFrequency(frequency),
                source,
                parallel
            );
        }

        var fits = new List<FrequencyFit>();
        try
        {
            foreach (var (frequency, indices) in sets)
            {
                var fitter = new FrequencyFitter(measurements, surface, frequency, settings);
                var fit = fitter.Fit(indices, parallel, cancellationToken);
                fits.Add(WithWarnings(fit, surface, measurements.Warnings));
            }
        }
        catch (OperationCanceledException) when (fits.Count > 0 && !cancellationToken.IsCancellationRequested)
        {
            var warning = Invariant(
                $"The fit was stopped after {fits.Count} of {sets.Count} frequencies; the higher ones are missing."
            );
            fits[^1] = WithWarnings(fits[^1], surface, [warning]);
        }

        return new SurfaceCalibration(surface, fits) { Conditions = measurements.Conditions };
    }

    private static FrequencyFit WithWarnings(FrequencyFit fit, Surface surface, IReadOnlyList<string> warnings) =>
        warnings.Count == 0
            ? fit
            : new FrequencyFit(
                surface,
                fit.Frequency,
                fit.Coefficients,
                fit.Summary with
                {
                    Warnings = [.. fit.Summary.Warnings, .. warnings],
                }
            );

    private static void RequireSuitable(MeasurementSet measurements, Surface surface)
    {
        MeasurementSet.RequireSize(measurements.Source, measurements.Readings.Count, surface.ElementCount);
        foreach (var (index, reading) in measurements.Readings.Index())
        {
            var topLevel = (ushort)(surface.WireLevels - 1);
            var hasOtherLevels = reading.Pattern.Levels.ContainsAnyExceptInRange((ushort)0, topLevel);
            if (reading.Pattern.Count != surface.ElementCount || hasOtherLevels)
            {
                throw new InputException(
                    Invariant($"{measurements.Source}: the pattern of reading {index} ")
                        + Invariant($"does not suit {SurfaceCalibration.Describe(surface)}.")
                );
            }

            if (reading.Distance?.Meters is < Reading.NearestSource or > Reading.FarthestSource)
            {
                throw new InputException(
                    Invariant(
                        $"{measurements.Source}: the distance of reading {index} is {reading.Distance.Value.Meters} m; "
                    ) + Invariant($"it must be from {Reading.NearestSource} to {Reading.FarthestSource} m.")
                );
            }

            if (!Complex.IsFinite(reading.Value) || !(Math.Abs(reading.Direction.Theta.Degrees) <= 90))
            {
                throw new InputException(
                    Invariant($"{measurements.Source}: ")
                        + Invariant($"reading {index} must be a finite number, at a theta from -90 to 90 degrees.")
                );
            }
        }
    }

    // The indices of the readings at each frequency, from the lowest frequency up.
    private static List<(Frequency Frequency, List<int> Indices)> ByFrequency(
        MeasurementSet measurements,
        Surface surface
    )
    {
        List<(Frequency Frequency, List<int> Indices)> sets = [];
        var frequencies = measurements.Readings.Select(reading => reading.Frequency ?? surface.Frequency);
        foreach (var (index, frequency) in frequencies.Index().OrderBy(entry => entry.Item.Hertz))
        {
            if (sets.Count == 0 || frequency.Hertz > sets[^1].Frequency.Hertz * (1 + SameFrequency))
            {
                sets.Add((frequency, []));
            }

            sets[^1].Indices.Add(index);
        }

        return sets.Count > 0 ? sets : [(surface.Frequency, [])];
    }
}
