using Hil.Calibration.Results;
using Hil.Host.Reports;
using OxyPlot;

namespace Hil.Host.Calibration;

/// <summary>What a fit leaves, against four things that noise would not depend on.</summary>
internal static class ResidualPlots
{
    public static IEnumerable<(string Svg, string Caption)> All(ResidualProfile profile)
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
            plot.Axes[0].MinimumPadding = plot.Axes[0].MaximumPadding = 0.04;
            plot.Axes[1].Minimum = Math.Floor(errors.Min()) - 3;
            plot.Axes[1].Maximum = Math.Ceiling(errors.Max()) + 3;
            var line = ResponsePlots.Points(null, 0, bins.Select(bin => new DataPoint(bin.At, bin.ErrorDb)));
            line.Color = Chart.Colour(0);
            plot.Series.Add(line);
            yield return (plot.ToSvg(560, 280), caption);
        }
    }
}
