using Hil.Calibration.Measurements;
using Hil.Core.Responses;
using Hil.Core.Surfaces;
using Hil.Reports.Charts;
using Hil.Reports.Pages;
using OxyPlot;

namespace Hil.Reports.Calibration;

/// <summary>A plot of the coupling between two elements against their distance.</summary>
internal static class CouplingPlot
{
    /// <summary>So many elements, each with all the others, show the whole spread.</summary>
    private const int MostElements = 48;

    private const int MostLargeDots = 300;

    /// <summary>Far terms that the fit shrank to nothing would flatten the rest, so weaker ones are left out.</summary>
    private const double RangeDb = 60;

    private const double AlignmentToleranceMetres = 1e-6;

    /// <summary>How two elements lie to each other. The value is also the index of their colour.</summary>
    private enum Alignment
    {
        Row,
        Column,
        Oblique,
    }

    public static CaptionedSvg Draw(Surface surface, MutualCoupling coupling)
    {
        var pairs = Pairs(surface, coupling).Distinct().ToArray();
        var strongestDb = pairs.Select(pair => pair.Point.Y).DefaultIfEmpty().Max();
        var dotSize = pairs.Length > MostLargeDots ? 2 : 3.5;

        var plot = Chart.Create("distance (wavelengths)", "coupling (dB)");
        plot.XAxis().Minimum = 0;
        plot.XAxis().MaximumPadding = 0.05;
        plot.YAxis().Pad(0.08);
        var groups = pairs.GroupBy(pair => pair.Alignment, pair => pair.Point);
        foreach (var group in groups.OrderByDescending(group => group.Key))
        {
            var points = group.Where(point => point.Y > strongestDb - RangeDb);
            plot.Series.Add(Chart.Dots(TitleOf(group.Key), (int)group.Key, points, dotSize));
        }

        var kind = coupling.Kind == CouplingKind.Fixed ? "fixed" : "pattern-dependent";
        return new(plot.ToSvg(), $"Strength of the {kind} coupling against the distance between two elements.");
    }

    /// <summary>The points are rounded, so that pairs which are nearly alike share a dot.</summary>
    private static IEnumerable<(Alignment Alignment, DataPoint Point)> Pairs(Surface surface, MutualCoupling coupling)
    {
        var layout = surface.Layout;
        var stride = 1 + ((layout.ElementCount - 1) / MostElements);
        for (var first = 0; first < layout.ElementCount; first += stride)
        {
            for (var second = 0; second < layout.ElementCount; second++)
            {
                if (second == first || coupling[first, second] == 0)
                {
                    continue;
                }

                var from = layout.PositionOf(first);
                var to = layout.PositionOf(second);
                var offsetX = from.X.Meters - to.X.Meters;
                var offsetY = from.Y.Meters - to.Y.Meters;
                var wavelengths = Math.Round(double.Hypot(offsetX, offsetY) / surface.Wavelength.Meters, 2);
                var strengthDb = Math.Round(Decibels.OfAmplitude(coupling[first, second]), 1);
                yield return (AlignmentOf(offsetX, offsetY), new DataPoint(wavelengths, strengthDb));
            }
        }
    }

    private static Alignment AlignmentOf(double offsetX, double offsetY)
    {
        if (Math.Abs(offsetY) < AlignmentToleranceMetres)
        {
            return Alignment.Row;
        }

        return Math.Abs(offsetX) < AlignmentToleranceMetres ? Alignment.Column : Alignment.Oblique;
    }

    private static string TitleOf(Alignment alignment) =>
        alignment switch
        {
            Alignment.Row => "along a row",
            Alignment.Column => "along a column",
            _ => "oblique",
        };
}
