using Hil.Calibration.Measurements;

namespace Hil.Bench.Procedures.Reports;

/// <summary>
/// How well a calibration predicts the magnitudes of some readings, once a common gain is allowed for.
/// </summary>
/// <param name="ErrorDb">The NMSE that remains: sum (m - g p)^2 / sum m^2, for measured m and predicted p.</param>
/// <param name="GainDb">The least-squares gain, g = sum m p / sum p^2.</param>
internal sealed record CalibrationAgreement(double ErrorDb, double GainDb)
{
    /// <summary>Null without power, and for a single reading, which would always agree.</summary>
    public static CalibrationAgreement? Of((double Measured, double Predicted)[] magnitudes)
    {
        var measuredPower = magnitudes.Sum(pair => pair.Measured * pair.Measured);
        var predictedPower = magnitudes.Sum(pair => pair.Predicted * pair.Predicted);
        if (magnitudes.Length < 2 || measuredPower == 0 || predictedPower == 0)
        {
            return null;
        }

        var gain = magnitudes.Sum(pair => pair.Measured * pair.Predicted) / predictedPower;
        var error = magnitudes.Sum(pair => Math.Pow(pair.Measured - (gain * pair.Predicted), 2));
        return new CalibrationAgreement(Decibels.OfPower(error / measuredPower), Decibels.OfAmplitude(gain));
    }
}
