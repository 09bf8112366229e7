using Hil.Bench.Calibrating;
using Hil.Bench.Store;
using Hil.Calibration.Results;
using Hil.Calibration.Steering;
using Hil.Core.Input;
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

        if (
            !Path.Exists(path)
            && (path == RunStore.Latest || (!Path.HasExtension(path) && RunStore.Exists(storeFolder)))
        )
        {
            return OfStore(storeFolder, path, frequency, ap);
        }

        if (ap is not null)
        {
            throw new InputException($"{path}: a calibration file holds one surface; leave out --ap.");
        }

        return Of(CalibrationFile.Read(path), frequency);
    }

    /// <param name="frequency">It may be left out when only one was calibrated.</param>
    public static SteeringSource Of(SurfaceCalibration calibration, Frequency? frequency)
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

        var chosen = calibration.At(frequency ?? calibration.Fits[0].Frequency);
        return new SteeringSource(new BeamDesigner(chosen), chosen.Frequency, chosen, []);
    }

    private static SteeringSource OfStore(string folder, string id, Frequency? frequency, int? ap)
    {
        using var store = BenchArguments.OpenExistingStore(folder);
        var run = store.GetCalibrated(id);
        var chosen = ap ?? run.CalibratedAps()[0];
        if (id == RunStore.Latest)
        {
            run = CalibrationIndex.NewestFirst(store).FirstOrDefault(entry => entry.Ap == chosen)?.Run ?? run;
        }

        var calibration = run.Calibration(chosen)
            ?? throw new InputException(Invariant($"Run {run.Id} holds no calibration of AP {chosen}."));
        var source = Of(calibration, frequency);
        return source with
        {
            Origin =
                $"Designing on "
                + $"{calibration.Source}{(calibration.Device is { } device ? $", measured on {device}" : "")}.",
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

        if (bench.StationOf(ap).CalibrationFile is { } named)
        {
            var calibration = CalibrationFile.Read(bench.Beside(named));
            calibration.For(aps[ap].Surface, null);
            return Of(calibration, frequency ?? aps[ap].Surface.Frequency) with
            {
                Origin = $"Designing on {calibration.Source}.",
            };
        }

        var warnings = new List<string>();

        if (bench.Limits.Bias is not null)
        {
            warnings.Add(
                $"{path} limits the bias, and only the controller knows "
                    + "which level that is; see that --highest-level keeps to it."
            );
        }

        var surface = aps[ap].Surface.AtFrequency(frequency ?? aps[ap].Surface.Frequency);
        return new SteeringSource(new BeamDesigner(surface), surface.Frequency, Fit: null, warnings);
    }
}
