using Hil.Calibration.Results;
using Hil.Calibration.Steering;
using Hil.Core.Input;
using Hil.Host.Benches;
using UnitsNet;
using static System.FormattableString;

namespace Hil.Host.Steering;

/// <summary>The model that patterns are designed on.</summary>
/// <param name="Warnings">Beside those of each pattern.</param>
internal sealed record SteeringSource(
    BeamDesigner Designer,
    Frequency Frequency,
    bool IsCalibrated,
    IReadOnlyList<string> Warnings
)
{
    /// <summary>A calibration file, or the drawing in a TOML file.</summary>
    public static SteeringSource Open(string path, Frequency? frequency, int? ap)
    {
        if (path.EndsWith(".toml", StringComparison.OrdinalIgnoreCase))
        {
            return OfDrawing(path, frequency, ap ?? 0);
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
        return new SteeringSource(new BeamDesigner(chosen), chosen.Frequency, IsCalibrated: true, []);
    }

    // A surface file is a bench file too, whose APs all have that surface.
    private static SteeringSource OfDrawing(string path, Frequency? frequency, int ap)
    {
        var bench = BenchArguments.LoadBench(path, seed: null);
        var aps = bench.Scenario.AccessPoints;
        if (ap >= aps.Count)
        {
            throw new InputException(Invariant($"--ap is {ap}; {path} has APs 0 to {aps.Count - 1}."));
        }

        var warnings = new List<string>();
        if (bench.StationOf(ap).CalibrationFile is { } named)
        {
            warnings.Add($"{path} names the calibration {named}; give that file to design on it.");
        }

        if (bench.Limits.Bias is not null)
        {
            warnings.Add(
                $"{path} limits the bias, and only the controller knows "
                    + "which level that is; see that --highest-level keeps to it."
            );
        }

        var surface = aps[ap].Surface.AtFrequency(frequency ?? aps[ap].Surface.Frequency);
        return new SteeringSource(new BeamDesigner(surface), surface.Frequency, IsCalibrated: false, warnings);
    }
}
