using Microsoft.Extensions.Logging;

namespace Hil.Drivers.Receivers;

/// <summary>
/// Tracks whether a network analyser's error correction is on, and refuses to mix corrected and uncorrected readings in
/// one series.
/// </summary>
internal sealed class CorrectionMonitor(DeviceOptions options)
{
    public const string Cure =
        "Calibrate the analyser over every frequency that is measured, or measure without: correction = false.";

    /// <summary>
    /// Raised during an exchange, with the first report of a series and with each that differs from the last.
    /// </summary>
    public event Action<CorrectionReport>? Changed;

    /// <summary>Whether the readings so far were corrected; null before the first.</summary>
    public bool? Expected { get; private set; }

    public CorrectionReport? Last { get; private set; }

    /// <summary>Begins a series of readings.</summary>
    /// <param name="expected">Whether the readings that it continues were corrected; null if there are none.</param>
    public void Begin(bool? expected)
    {
        Expected = expected;
        Last = null;
    }

    /// <summary>Takes what the analyser says now.</summary>
    /// <exception cref="DeviceException">Its readings cannot be compared with the earlier ones.</exception>
    public void Check(CorrectionReport report)
    {
        if (report == Last)
        {
            return;
        }

        if (Expected is { } before && report.IsCorrected is { } now && before != now)
        {
            var problem = $"its error correction was {OnOrOff(before)} for earlier readings and is now {OnOrOff(now)}.";
            throw new DeviceException(options.Name, problem, cure: Cure);
        }

        Expected ??= report.IsCorrected;
        Last = report;
        if (report.IsDropped)
        {
            options.Logger.LogWarning("{Device}: {Report} {Cure}", options.Name, report, Cure);
        }

        Changed?.Invoke(report);
    }

    private static string OnOrOff(bool isCorrected) => isCorrected ? "on" : "off";
}
