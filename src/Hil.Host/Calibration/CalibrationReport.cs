using Hil.Calibration.Measurements;
using Hil.Calibration.Results;
using Hil.Host.Reports;
using static System.FormattableString;

namespace Hil.Host.Calibration;

/// <summary>The page that shows a calibration.</summary>
internal static class CalibrationReport
{
    public static ReportPage Create(SurfaceCalibration calibration, MeasurementSet measurements) =>
        new ReportPage("Calibration").Paragraph(Invariant($"{measurements.Readings.Count} readings, validation error {calibration.ValidationNmseDb:0.0} dB."));
}
