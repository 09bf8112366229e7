using System.Globalization;
using Hil.Calibration.Results;
using static System.FormattableString;

namespace Hil.Reports.Calibration;

/// <summary>A calibration's main figures, with a row for each frequency.</summary>
internal static class FrequencyTable
{
    private const string Unknown = "–";

    public static string[] Headers =>
        [
            "frequency (GHz)",
            "prediction error (dB)",
            "validation error (dB)",
            "feeder gain (dB)",
            "on/off contrast (dB)",
            "guided index",
            "dead or stuck",
        ];

    /// <summary>Each model that was chosen, with its frequencies in GHz.</summary>
    public static IEnumerable<string[]> ModelRows(IReadOnlyList<FrequencyFit> fits)
    {
        foreach (var model in fits.GroupBy(fit => fit.Summary.Model))
        {
            var frequencies = model.Select(fit => Invariant($"{fit.Frequency.Gigahertz:0.######}"));
            var isChosenEverywhere = model.Count() == fits.Count;
            yield return [model.Key, isChosenEverywhere ? "all" : string.Join(", ", frequencies)];
        }
    }

    public static string[] Row(FrequencyFit fit)
    {
        static string Number(double? value, string format = "0.0") =>
            value?.ToString(format, CultureInfo.InvariantCulture) ?? Unknown;
        var summary = fit.Summary;
        var figures = new FitFigures(fit);
        return
        [
            Number(fit.Frequency.Gigahertz, "0.000###"),
            Number(summary.PredictionNmseDb),
            Number(summary.ValidationNmseDb),
            Number(figures.FeederGainDb),
            Number(figures.ContrastDb),
            Number(figures.GuidedIndex, "0.000"),
            Number(summary.DeadElements.Count + summary.StuckElements.Count, "0"),
        ];
    }
}
