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
/// Predicts the readings that a report compares with: by the run's calibration, or by the nominal surface at a
/// frequency that the calibration lacks.
/// </summary>
internal sealed class ReadingModel
{
    private readonly SurfaceCalibration? _calibration;
    private readonly Surface _surface;
    private readonly double? _distance;
    private readonly Dictionary<double, SurfaceResponse> _nominalByHertz = [];

    public ReadingModel(StoredRun run, BenchFile bench, int ap)
    {
        _calibration = run.Calibration(ap);
        _surface = bench.StationOf(ap).Surface;
        _distance = bench.SourceDistance?.Meters;
    }

    public SurfaceCalibration? Calibration => _calibration;

    public FrequencyFit? FitAt(Frequency? frequency) => _calibration?.Near(frequency ?? _surface.Frequency);

    /// <summary>
    /// The calibration's prediction is in the readings' unit, for the range as it was calibrated. The nominal surface's
    /// has no unit; see <see cref="PredictionScale"/>.
    /// </summary>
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
        if (!_nominalByHertz.TryGetValue(frequency.Hertz, out var nominal))
        {
            nominal = SurfaceResponse.Nominal(_surface.AtFrequency(frequency));
            _nominalByHertz[frequency.Hertz] = nominal;
        }

        return nominal.Predict(reading.Pattern, reading.Direction);
    }

    /// <summary>
    /// The factor on predictions for these readings of one frequency: 1 for a calibration, and for the nominal surface
    /// what makes the total powers equal.
    /// </summary>
    public double PredictionScale(IReadOnlyList<Reading> readings)
    {
        if (FitAt(readings[0].Frequency) is not null)
        {
            return 1;
        }

        var predicted = readings.Sum(reading => Predict(reading).Power());
        return predicted > 0 ? Math.Sqrt(readings.Sum(reading => reading.Value.Power()) / predicted) : 1;
    }
}
