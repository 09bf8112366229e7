using Hil.Core.Input;
using Hil.Drivers.Transports;
using Polly.Timeout;
using static System.FormattableString;

namespace Hil.Drivers.Connections;

/// <summary>Turns the fault that ended an operation into an error for the user, with what to do about it.</summary>
/// <param name="reportedError">What the device's error queue said of it.</param>
/// <param name="unexpectedText">What the device sent in the place of its identity.</param>
internal sealed class FaultExplainer(
    DeviceOptions options,
    bool isSerial,
    string? reportedError,
    string? unexpectedText
)
{
    private string SerialCure =>
        Invariant($"Check the cable, that the board runs at {options.Baud} baud, and the driver; ")
        + "some boards need dtr = true.";

    private string? TimeoutCure
    {
        get
        {
            if (reportedError is not null)
            {
                return null;
            }

            return isSerial ? SerialCure : "Check that it is on and is the kind of device meant, or raise the timeout.";
        }
    }

    private string DeviceSaid
    {
        get
        {
            if (reportedError is not null)
            {
                return $"; it reports {reportedError}";
            }

            return unexpectedText is not null ? $"; it sent {UserText.Quote(unexpectedText)}" : "";
        }
    }

    public DeviceException Explain(Operation operation, Exception fault)
    {
        var waited = (fault as TimeoutRejectedException)?.Timeout ?? options.Timeout;
        var (problem, cure) = fault switch
        {
            LinkException link => (link.Message, link.Cure),
            EndOfStreamException => (
                "the device closed the connection",
                "Check that it is on, and that no other client has taken it."
            ),
            IOException => (fault.Message.TrimEnd('.'), "Check that it is on and connected."),
            InvalidDataException => (fault.Message, isSerial ? SerialCure : null),
            _ => (Invariant($"no reply within {waited.TotalSeconds:0.###} s"), TimeoutCure),
        };
        return new DeviceException(
            options.Name,
            $"failed while {operation.Description}: {problem}{DeviceSaid}.",
            fault,
            cure
        );
    }
}
