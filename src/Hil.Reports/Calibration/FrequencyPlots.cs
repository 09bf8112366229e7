using Hil.Calibration.Results;
using Hil.Reports.Charts;
using Hil.Reports.Pages;
using OxyPlot;
using OxyPlot.Series;
using static System.FormattableString;

namespace Hil.Reports.Calibration;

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
    public static IEnumerable<CaptionedSvg> All(IReadOnlyList<FrequencyFit> fits)
    {
        var gigahertz = fits.Select(fit => fit.Frequency.Gigahertz).ToArray();
        return Plots(fits)
            .Where(plot => plot.Curves.Any(curve => curve.HasValues && !curve.IsReference))
            .Select(plot => new CaptionedSvg(Draw(gigahertz, plot), plot.Caption));
    }

    private static IEnumerable<BandPlot> Plots(IReadOnlyList<FrequencyFit> fits)
    {
        var figures = fits.Select(fit => new FitFigures(fit)).ToArray();
        BandCurve Of(string? title, Func<FitFigures, double?> value) => new(title, [.. figures.Select(value)]);

        BandCurve prediction = new("prediction error", [.. fits.Select(fit => (double?)fit.Summary.PredictionNmseDb)]);
        BandCurve validation = new("validation error", [.. fits.Select(fit => fit.Summary.ValidationNmseDb)]);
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
            "The rms feeder coefficient of the sound elements at the highest level. "
                + "It includes the cables, the range and the source's antenna."
        );
        yield return new(
            "on/off contrast (dB)",
            LeastDecibels,
            [Of(null, fit => fit.ContrastDb)],
            "An element's response at the highest level over that at level 0."
        );

        foreach (var plot in PlotsOfLevels(figures, fits.Min(fit => fit.Summary.HighestLevel)))
        {
            yield return plot;
        }

        var nominal = Of("as drawn", fit => fit.NominalGuidedIndex) with { IsReference = true };
        yield return new(
            "guided index",
            LeastIndex,
            [Of("calibrated", fit => fit.GuidedIndex), nominal],
            "The guided wavenumber over that of free space, where a guided wave explains most of the feeder."
        );
        yield return new(
            "guided loss (dB/m)",
            LeastDecibelsPerMetre,
            [Of(null, fit => fit.GuidedLossDbPerMetre)],
            "How fast the feeder's coefficients fall with the distance from the feed. "
                + "On a small surface the elements' own gain errors dominate it, and it can come out negative."
        );
        yield return new(
            "coupling (dB)",
            LeastDecibels,
            [Of(null, fit => fit.NeighbourCouplingDb)],
            "The rms coupling between nearest neighbours, where the chosen model has any."
        );
    }

    /// <summary>
    /// The amplitude and the phase at a few evenly spaced levels. Two levels need only the phase at level 0.
    /// </summary>
    private static IEnumerable<BandPlot> PlotsOfLevels(FitFigures[] figures, int highestLevel)
    {
        var count = Math.Min(highestLevel, MostLevels);
        var levels = Enumerable.Range(0, count).Select(index => index * highestLevel / count).ToArray();
        BandCurve Of(int level, Func<FitFigures, double?> value) =>
            new(count > 1 ? Invariant($"level {level}") : null, [.. figures.Select(value)]);
        BandCurve Amplitude(int level) => Of(level, fit => fit.FeederGainDb + fit.LevelDb(level));
        BandCurve Phase(int level) => Unwrapped(Of(level, fit => fit.LevelDegrees(level)));

        if (count > 1)
        {
            yield return new(
                "response (dB)",
                LeastDecibels,
                [.. levels.Append(highestLevel).Select(Amplitude)],
                "An element's response at each level, on the scale of the feeder's gain."
            );
        }

        yield return new(
            "phase (°)",
            LeastDegrees,
            [.. levels.Select(Phase)],
            $"Phase of an element's response{(count > 1 ? "" : " at level 0")}, relative to the highest level."
        );
    }

    /// <summary>Adds whole turns, so that no step from one frequency to the next exceeds 180 degrees.</summary>
    private static BandCurve Unwrapped(BandCurve degrees)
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

    private static string Draw(double[] gigahertz, BandPlot figure)
    {
        var plot = Chart.Create("frequency (GHz)", figure.YTitle);

        // All plots share one frequency axis, even where a curve has gaps at its ends.
        var margin = 0.04 * (gigahertz[^1] - gigahertz[0]);
        plot.XAxis().Minimum = gigahertz[0] - margin;
        plot.XAxis().Maximum = gigahertz[^1] + margin;
        plot.YAxis().Pad(0.08);
        plot.YAxis().MinimumRange = figure.LeastSpan;
        plot.YAxis().IntervalLength = 30;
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

    /// <summary>A value at each frequency, or null where the fit does not determine it.</summary>
    private sealed record BandCurve(string? Title, double?[] Values, bool IsReference = false)
    {
        public bool HasValues => Values.Any(value => value is not null);
    }

    private sealed record BandPlot(string YTitle, double LeastSpan, BandCurve[] Curves, string Caption);
}
