using System.Numerics;
using Hil.Bench.Files;
using Hil.Bench.Store;
using Hil.Calibration.Measurements;
using Hil.Calibration.Results;
using Hil.Core.Kernels;
using Hil.Core.Responses;
using Hil.Core.Surfaces;
using UnitsNet;

namespace Hil.Bench.Procedures.Reports;

/// <summary>
/// What a report compares readings with: the run's calibration, or where that has no such frequency, the drawing.
/// </summary>
internal sealed class ReadingModel
{
    private readonly SurfaceCalibration? _calibration;
    private readonly Surface _surface;
    private readonly double? _distance;
    private readonly Dictionary<double, SurfaceResponse> _drawings = [];

    public ReadingModel(StoredRun run, BenchFile bench, int ap)
    {
        _calibration = run.Calibration(ap);
        _surface = bench.StationOf(ap).Surface;
        _distance = bench.SourceDistance?.Meters;
    }

    public SurfaceCalibration? Calibration => _calibration;

    public FrequencyFit? FitAt(Frequency? frequency) => _calibration?.Near(frequency ?? _surface.Frequency);

    /// <summary>For the range as it was calibrated, in the readings' unit. The drawing's has no such unit.</summary>
    public Complex Predict(Reading reading)
    {
        if (FitAt(reading.Frequency) is { } fit)
        {
            return fit.PredictAsMeasured(
                reading.Pattern,
                reading.Direction,
                _distance ?? fit.Coefficients.Range?.ReferenceDistance
            );
        }

        var frequency = reading.Frequency ?? _surface.Frequency;
        if (!_drawings.TryGetValue(frequency.Hertz, out var drawing))
        {
            drawing = SurfaceResponse.Nominal(_surface.AtFrequency(frequency));
            _drawings[frequency.Hertz] = drawing;
        }

        return drawing.Predict(reading.Pattern, reading.Direction);
    }

    /// <summary>
    /// The factor on predictions for these readings of one frequency: 1, or for the drawing what makes the powers
    /// equal.
    /// </summary>
    public double Scale(IReadOnlyList<Reading> readings)
    {
        if (FitAt(readings[0].Frequency) is not null)
        {
            return 1;
        }

        var predicted = readings.Sum(reading => Predict(reading).Power());
        return predicted > 0 ? Math.Sqrt(readings.Sum(reading => reading.Value.Power()) / predicted) : 1;
    }
}
