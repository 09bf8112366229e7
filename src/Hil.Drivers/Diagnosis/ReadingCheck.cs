using Hil.Core.Channels;
using Hil.Drivers.Receivers;
using static System.FormattableString;

namespace Hil.Drivers.Diagnosis;

/// <summary>
/// Takes one reading, so that a transcript shows how the receiver is set up and how it delivers its numbers.
/// </summary>
internal static class ReadingCheck
{
    private const string Check = "reading";

    /// <summary>A network analyser's source is on meanwhile.</summary>
    public static async Task<Finding> ExamineAsync(
        DeviceOptions options,
        ReceiverSettings settings,
        SafetyLimits limits,
        CancellationToken cancellationToken
    )
    {
        try
        {
            var receiver = await Devices.OpenReceiverAsync(options, limits, cancellationToken).ConfigureAwait(false);
            await using var receiverScope = receiver.ConfigureAwait(false);
            await receiver.ConfigureAsync(settings, cancellationToken).ConfigureAwait(false);
            var reading = await receiver.ReadAsync(cancellationToken).ConfigureAwait(false);
            var level = Invariant($"{20 * Math.Log10(reading.Magnitude):F2} dB");
            var phase =
                receiver.Capabilities.Coherence == Coherence.Throughout
                    ? Invariant($", {double.RadiansToDegrees(reading.Phase):F1} degrees")
                    : "";
            return new Finding(options.Name, Check, Health.Good, reading == 0 ? "zero" : level + phase);
        }
        catch (DeviceException e)
        {
            return new Finding(options.Name, Check, Health.Fault, e.Problem, e.Cure);
        }
    }
}
