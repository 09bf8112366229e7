using Hil.Bench.Calibrating;
using Hil.Bench.Store;
using Hil.Calibration.Results;
using Hil.Calibration.Steering;
using Hil.Core.Input;
using Hil.Core.Surfaces;
using Hil.Host.Benches;
using UnitsNet;
using static System.FormattableString;

namespace Hil.Host.Steering;

/// <summary>The model that patterns are designed on.</summary>
/// <param name="Fit">Null without a calibration.</param>
/// <param name="Warnings">Beside those of each pattern.</param>
internal sealed record SteeringSource(
    BeamDesigner Designer,
    Frequency Frequency,
    FrequencyFit? Fit,
    IReadOnlyList<string> Warnings
)
{
    /// <summary>Which calibration was taken, where the user did not name its file.</summary>
    public string? Origin { get; init; }

    /// <summary>A calibration file, a TOML file, or where there is no such file a run of the store.</summary>
    public static SteeringSource Open(string path, Frequency? frequency, int? ap, string storeFolder)
    {
        if (path.EndsWith(".toml", StringComparison.OrdinalIgnoreCase))
        {
            return OfBench(path, frequency, ap ?? 0);
        }

        var mayBeRun = path == RunStore.Latest || (!Path.HasExtension(path) && RunStore.Exists(storeFolder));
        if (mayBeRun && !Path.Exists(path))
        {
            return OfStore(storeFolder, path, frequency, ap);
        }

        if (ap is not null)
        {
            throw new InputException($"{path}: a calibration file holds one surface; leave out --ap.");
        }

        return Of(CalibrationFile.Read(path), frequency);
    }

    public static SteeringSource Calibrated(FrequencyFit fit) => new(new BeamDesigner(fit), fit.Frequency, fit, []);

    public static SteeringSource Nominal(Surface surface) =>
        new(new BeamDesigner(surface), surface.Frequency, Fit: null, []);

    /// <summary>The one pattern that is asked for, or with a codebook one for each of its directions.</summary>
    public IReadOnlyList<SteeredPattern> Design(
        BeamRequest request,
        Direction[]? codebook,
        CancellationToken cancellationToken
    ) =>
        codebook is null
            ? [Designer.Design(request, cancellationToken)]
            : Designer.Codebook(codebook, request, cancellationToken);

    /// <param name="frequency">It may be left out when only one was calibrated.</param>
    private static SteeringSource Of(SurfaceCalibration calibration, Frequency? frequency)
    {
        if (frequency is null && calibration.Fits.Count > 1)
        {
            var frequencies = string.Join(
                ", ",
                calibration.Fits.Select(fit => SurfaceCalibration.Describe(fit.Frequency))
            );
            throw new InputException(
                $"{calibration.Source}: it was measured at {frequencies}; choose one with --frequency."
            );
        }

        return Calibrated(calibration.At(frequency ?? calibration.Fits[0].Frequency));
    }

    private static SteeringSource OfStore(string folder, string id, Frequency? frequency, int? ap)
    {
        using var store = BenchArguments.OpenExistingStore(folder);
        var run = store.GetCalibrated(id);
        var chosenAp = ap ?? run.CalibratedAps()[0];
        if (id == RunStore.Latest)
        {
            run = CalibrationIndex.NewestFirst(store).FirstOrDefault(entry => entry.Ap == chosenAp)?.Run ?? run;
        }

        var calibration = run.Calibration(chosenAp)
            ?? throw new InputException(Invariant($"Run {run.Id} holds no calibration of AP {chosenAp}."));
        var measuredOn = calibration.Device is { } device ? $", measured on {device}" : "";
        return Of(calibration, frequency) with
        {
            Origin = $"Designing on {calibration.Source}{measuredOn}.",
            Warnings = [.. CalibrationChoice.Doubts(store, calibration).Except(calibration.Warnings)],
        };
    }

    // A surface file is a bench file too, whose APs all have that surface.
    private static SteeringSource OfBench(string path, Frequency? frequency, int ap)
    {
        var bench = BenchArguments.LoadBench(path, seed: null);
        var aps = bench.Scenario.AccessPoints;
        if (ap >= aps.Count)
        {
            throw new InputException(Invariant($"--ap is {ap}; {path} has APs 0 to {aps.Count - 1}."));
        }

        var surface = aps[ap].Surface;
        frequency ??= surface.Frequency;
        if (bench.StationOf(ap).CalibrationFile is { } calibrationPath)
        {
            var calibration = CalibrationFile.Read(bench.Beside(calibrationPath));

            // This refuses a calibration of another surface.
            calibration.For(surface, null);
            return Of(calibration, frequency) with { Origin = $"Designing on {calibration.Source}." };
        }

        var biasWarning =
            $"{path} limits the bias, and only the controller knows which level that is; "
            + "see that --highest-level keeps to it.";
        return Nominal(surface.AtFrequency(frequency.Value)) with
        {
            Warnings = bench.Limits.Bias is null ? [] : [biasWarning],
        };
    }
}
