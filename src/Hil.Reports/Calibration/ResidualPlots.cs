using Hil.Calibration.Results;
using Hil.Reports.Charts;
using Hil.Reports.Pages;
using OxyPlot;

namespace Hil.Reports.Calibration;

/// <summary>
/// Plots of a fit's residual against level, fill, direction and time. Noise alone would depend on none of them.
/// </summary>
internal static class ResidualPlots
{
    public static IEnumerable<CaptionedSvg> All(ResidualProfile profile)
    {
        (IReadOnlyList<ResidualBin> Bins, string Axis, string Caption)[] plots =
        [
            (
                profile.Level,
                "predicted power (dB)",
                "Against level. A rise at the right suggests compression or misfit."
            ),
            (profile.Fill, "share of the elements on", "Against fill. A trend suggests loading or a sagging supply."),
            (
                profile.Direction,
                "angle from the normal (°)",
                "Against direction. A bump suggests an echo or a wrong angle."
            ),
            (profile.Time, "reading", "Against time. A step or a slope suggests drift, or that something moved."),
        ];
        var errors = plots.SelectMany(plot => plot.Bins).Select(bin => bin.ErrorDb).ToArray();
        foreach (var (bins, axis, caption) in plots.Where(plot => plot.Bins.Count > 1))
        {
            var plot = Chart.Create(axis, "validation error (dB)");
            plot.XAxis().Pad(0.04);
            plot.YAxis().Minimum = Math.Floor(errors.Min()) - 3;
            plot.YAxis().Maximum = Math.Ceiling(errors.Max()) + 3;
            var line = Chart.Dots(null, Chart.Blue, bins.Select(bin => new DataPoint(bin.At, bin.ErrorDb)));
            line.Color = Chart.Colour(Chart.Blue);
            plot.Series.Add(line);
            yield return new CaptionedSvg(plot.ToSvg(560, 280), caption);
        }
    }
}
