using System.Globalization;
using Hil.Bench.Procedures.Reports;
using Hil.Calibration.Measurements;
using Hil.Calibration.Radiation;
using UnitsNet;

namespace Hil.Bench.Procedures.Measure;

/// <summary>
/// Collects the sentences, tables, figures and numbers of a measurement's report while its sections are added.
/// </summary>
/// <param name="NoisePower">Of one reading; null when it is not known.</param>
internal sealed record MeasureReportBuilder(LevelScale Scale, ReadingModel Model, double? NoisePower)
{
    private const double WidestRangeDb = 45;
    private const double FloorStepDb = 5;

    public List<string> Sentences { get; } = [];

    public List<string> Warnings { get; } = [];

    public List<ReportTable> Tables { get; } = [];

    public List<ReportFigure> Figures { get; } = [];

    public List<CutValues> Cuts { get; } = [];

    public List<SphereValues> Spheres { get; } = [];

    public List<SquintValues> Squints { get; } = [];

    public static string Cell(double? value, string format = "F1") =>
        value?.ToString(format, CultureInfo.InvariantCulture) ?? "-";

    /// <summary>The bottom of a plot of these levels: a round number below them, unless a null is very deep.</summary>
    public static double PlotFloor(IEnumerable<double> levels)
    {
        var known = levels.Where(double.IsFinite).ToArray();
        var stepsBelowLowest = Math.Floor((known.Min() - 1) / FloorStepDb);
        var stepsAtWidestRange = Math.Round((known.Max() - WidestRangeDb) / FloorStepDb);
        return FloorStepDb * Math.Max(stepsBelowLowest, stepsAtWidestRange);
    }

    /// <summary>Where a prediction at this frequency comes from.</summary>
    public string ModelName(Frequency? frequency) => Model.FitAt(frequency) is null ? "drawing" : "predicted";

    public double Power(Reading reading) => Scale.Power(reading.Value, reading.Frequency);
}

/// <summary>The figures of one pattern's cut. The property names are keys of the JSON result.</summary>
internal sealed record CutValues(string Name, double FrequencyHz, CutMetrics Measured, CutMetrics Predicted);

/// <summary>The figures of one pattern over two angles. The property names are keys of the JSON result.</summary>
internal sealed record SphereValues(
    string Name,
    double FrequencyHz,
    double PeakThetaDeg,
    double PeakPhiDeg,
    double PeakDb,
    double? SidelobeDb,
    double DirectivityDbi,
    double CoveredShare
);

/// <summary>The peak of one pattern's beam at each frequency. The property names are keys of the JSON result.</summary>
internal sealed record SquintValues(
    string Name,
    double[] FrequencyHz,
    double[] PeakDeg,
    double[] PeakDb,
    double DegreesPerGhz
);
