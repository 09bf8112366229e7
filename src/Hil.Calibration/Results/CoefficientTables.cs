using System.Numerics;
using Hil.Calibration.Measurements;
using Hil.Calibration.Touchstone;
using Hil.Core.Input;
using static System.FormattableString;

namespace Hil.Calibration.Results;

/// <summary>A calibration's numbers as CSV, for other tools.</summary>
public static class CoefficientTables
{
    /// <summary>
    /// Writes elements.csv, levels.csv, coupling.csv, coupling-matrix.csv and, for up to 1,024 elements, K as a
    /// Touchstone file, replacing any that are there.
    /// </summary>
    public static void Write(string folder, SurfaceCalibration calibration)
    {
        void Table(string name, string header, Func<FrequencyFit, IEnumerable<string>> rows) =>
            TextFile.Write(Path.Combine(folder, name), stream =>
            {
                using var writer = new StreamWriter(stream, leaveOpen: true) { NewLine = "\n" };
                writer.WriteLine("frequency_hz," + header);
                foreach (
                    var line in calibration.Fits.SelectMany(fit =>
                        rows(fit).Select(row => Invariant($"{fit.Frequency.Hertz},{row}"))
                    )
                )
                {
                    writer.WriteLine(line);
                }
            });

        var columns = calibration.Surface.Columns;
        var layout = calibration.Surface.Layout;
        Table("elements.csv", "element,column,row,state,uncertainty,re,im,mag_db,phase_deg,x_m,y_m", fit =>
            fit.Response.Feeder.Select(
                (g, n) =>
                    Invariant(
                        $"{n},{n % columns},{n / columns},{State(fit.Summary, n)},{fit.Summary.FeederUncertainty[n]},"
                    ) + Invariant($"{Polar(g)},{layout.X[n]},{layout.Y[n]}")
            )
        );
        Table("levels.csv", "level,re,im,mag_db,phase_deg", fit =>
            fit.Coefficients.LevelCurve.Select((a, knot) => Invariant($"{LevelOf(fit, knot)},{Polar(a)}"))
        );
        Table("coupling.csv", "column_offset,row_offset,re,im,mag_db,phase_deg", fit =>
            fit.Coefficients.Coupling.Select(term => Invariant($"{term.Dx},{term.Dy},{Polar(term.Value)}"))
        );
        Table("coupling-matrix.csv", "n,m,re,im", fit =>
            from n in Enumerable.Range(0, fit.Response.Coupling is null ? 0 : layout.ElementCount)
            from m in Enumerable.Range(0, layout.ElementCount)
            let entry = fit.Response.Coupling![n, m]
            where entry != Complex.Zero
            select Invariant($"{n},{m},{entry.Real},{entry.Imaginary}")
        );
        if (layout.ElementCount <= CouplingTouchstone.MaxPorts)
        {
            CouplingTouchstone.Write(Path.Combine(folder, Invariant($"coupling.s{layout.ElementCount}p")), calibration);
        }
    }

    private static double LevelOf(FrequencyFit fit, int knot) =>
        knot * (fit.Response.Surface.WireLevels - 1.0) / (fit.Coefficients.LevelCurve.Length - 1);

    private static string State(FitSummary summary, int element)
    {
        if (summary.DeadElements.Contains(element))
        {
            return "dead";
        }

        if (summary.StuckElements.Contains(element))
        {
            return "stuck";
        }

        return summary.UnknownElements.Contains(element) ? "unknown" : "live";
    }

    private static string Polar(Complex z) =>
        Invariant($"{z.Real},{z.Imaginary},{Decibels.OfAmplitude(z):0.###},{double.RadiansToDegrees(z.Phase):0.###}");
}
