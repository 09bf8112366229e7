using Hil.Calibration.Results;
using Hil.Host.Reports;
using OxyPlot;
using OxyPlot.Series;
using static System.FormattableString;

namespace Hil.Host.Calibration;

/// <summary>A calibration's main figures against frequency. What no frequency determines is left out.</summary>
internal static class FrequencyPlots
{
    private const int MostLevels = 4;
    private const int MostMarkers = 41;
    private const int Width = 560;
    private const int Height = 320;

    // An axis spans at least this much, so that scatter is not magnified into a trend.
    private const double LeastDecibels = 3;
    private const double LeastDegrees = 20;
    private const double LeastIndex = 0.05;
    private const double LeastDecibelsPerMetre = 10;

    /// <param name="fits">In order of frequency.</param>
    public static IEnumerable<(string Svg, string Caption)> All(IReadOnlyList<FrequencyFit> fits)
    {
        var gigahertz = fits.Select(fit => fit.Frequency.Gigahertz).ToArray();
        return Plots(fits)
            .Where(plot => plot.Curves.Any(curve => curve.HasValues && !curve.IsReference))
            .Select(plot => (Draw(gigahertz, plot), plot.Caption));
    }

    private static IEnumerable<Plot> Plots(IReadOnlyList<FrequencyFit> fits)
    {
        var figures = fits.Select(fit => new FitFigures(fit)).ToArray();
        Curve Of(string? title, Func<FitFigures, double?> value) => new(title, [.. figures.Select(value)]);

        Curve prediction = new("prediction error", [.. fits.Select(fit => (double?)fit.Summary.PredictionNmseDb)]);
        Curve validation = new("validation error", [.. fits.Select(fit => fit.Summary.ValidationNmseDb)]);
        yield return new(
            "error (dB)",
            LeastDecibels,
            [prediction, validation],
            "The model's own error on a new pattern, and the validation error, which includes the readings' noise."
        );
        yield return new(
            "feeder gain (dB)",
            LeastDecibels,
            [Of(null, fit => fit.FeederGainDb)],
            "The rms feeder coefficient of the sound elements at the highest "
                + "level. It includes the cables, the range and the source's antenna."
        );
        yield return new(
            "on/off contrast (dB)",
            LeastDecibels,
            [Of(null, fit => fit.ContrastDb)],
            "An element's response at the highest level over that at level 0."
        );

        var highest = fits.Min(fit => fit.Summary.HighestLevel);
        var count = Math.Min(highest, MostLevels);
        var levels = Enumerable.Range(0, count).Select(index => index * highest / count).ToArray();
        string? Name(int level) => count > 1 ? Invariant($"level {level}") : null;
        if (count > 1)
        {
            int[] withHighest = [.. levels, highest];
            var amplitudes = Array.ConvertAll(withHighest, level =>
                Of(Name(level), fit => fit.FeederGainDb + fit.LevelDb(level))
            );
            yield return new(
                "response (dB)",
                LeastDecibels,
                amplitudes,
                "An element's response at each level, on the scale of the feeder's gain."
            );
        }

        var phases = Array.ConvertAll(levels, level => Unwrapped(Of(Name(level), fit => fit.LevelDegrees(level))));
        yield return new(
            "phase (°)",
            LeastDegrees,
            phases,
            $"Phase of an element's response{(count > 1 ? "" : " at level 0")}, relative to the highest level."
        );

        var drawn = Of("as drawn", fit => fit.NominalGuidedIndex) with { IsReference = true };
        yield return new(
            "guided index",
            LeastIndex,
            [Of("calibrated", fit => fit.GuidedIndex), drawn],
            "The guided wavenumber over that of free space, where a guided wave explains most of the feeder."
        );
        yield return new(
            "guided loss (dB/m)",
            LeastDecibelsPerMetre,
            [Of(null, fit => fit.GuidedLossDbPerMetre)],
            "How fast the feeder's coefficients fall with the distance from the feed. On a small "
                + "surface the elements' own gain errors dominate it, and it can come out negative."
        );
        yield return new(
            "coupling (dB)",
            LeastDecibels,
            [Of(null, fit => fit.NeighbourCouplingDb)],
            "The rms coupling between nearest neighbours, where the chosen model has any."
        );
    }

    private static Curve Unwrapped(Curve degrees)
    {
        var values = (double?[])degrees.Values.Clone();
        double? previous = null;
        for (var index = 0; index < values.Length; index++)
        {
            if (previous is { } before && values[index] is { } value)
            {
                values[index] = before + Math.IEEERemainder(value - before, 360);
            }

            previous = values[index] ?? previous;
        }

        return degrees with
        {
            Values = values,
        };
    }

    private static string Draw(double[] gigahertz, Plot figure)
    {
        var plot = Chart.Create("frequency (GHz)", figure.Axis);

        // All plots share one frequency axis, even where a curve has gaps at its ends.
        var margin = 0.04 * (gigahertz[^1] - gigahertz[0]);
        plot.Axes[0].Minimum = gigahertz[0] - margin;
        plot.Axes[0].Maximum = gigahertz[^1] + margin;
        plot.Axes[1].MinimumPadding = 0.08;
        plot.Axes[1].MaximumPadding = 0.08;
        plot.Axes[1].MinimumRange = figure.LeastSpan;
        plot.Axes[1].IntervalLength = 30;
        foreach (var (index, curve) in figure.Curves.Index().Where(entry => entry.Item.HasValues))
        {
            // Without markers, a value between two gaps would not show.
            var hasMarkers = !curve.IsReference && (gigahertz.Length <= MostMarkers || curve.Values.Contains(null));
            var line = new LineSeries
            {
                Title = curve.Title,
                Color = curve.IsReference ? OxyColors.Gray : Chart.Colour(index),
                LineStyle = curve.IsReference ? LineStyle.Dash : LineStyle.Solid,
                MarkerType = hasMarkers ? MarkerType.Circle : MarkerType.None,
                MarkerFill = Chart.Colour(index),
            };
            line.Points.AddRange(
                gigahertz.Zip(curve.Values, (x, y) => y is { } value ? new DataPoint(x, value) : DataPoint.Undefined)
            );
            plot.Series.Add(line);
        }

        return plot.ToSvg(Width, Height);
    }

    private sealed record Curve(string? Title, double?[] Values, bool IsReference = false)
    {
        public bool HasValues => Values.Any(value => value is not null);
    }

    private sealed record Plot(string Axis, double LeastSpan, Curve[] Curves, string Caption);
}
