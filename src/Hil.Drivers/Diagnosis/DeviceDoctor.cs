using Hil.Core.Channels;
using Hil.Core.Input;
using Hil.Core.Surfaces;
using Hil.Drivers.Connections;
using Hil.Drivers.Controllers;
using Hil.Drivers.Receivers;
using Hil.Drivers.Sweeps;
using Hil.Drivers.Switches;
using Hil.Drivers.Turntables;
using static System.FormattableString;

namespace Hil.Drivers.Diagnosis;

/// <summary>
/// Checks devices and says how to mend what it finds. It contacts only the resources given, moves nothing, and switches
/// no element on.
/// </summary>
public static class DeviceDoctor
{
    private const int Pings = 5;
    private const int BytesInPing = 80;

    // An adapter's latency timer of 16 ms is suspected if a round trip takes nearly that long, and if at least half of
    // that time is not explained by the baud rate.
    private const double SlowRoundTripMilliseconds = 14;
    private const double UnexplainedMilliseconds = 8;

    private const string GeneralCure =
        "Check that the resource names the device meant, and that its driver is the right one.";
    private const string LatencyCure =
        "If the adapter is an FTDI, set its 16 ms latency timer to 1: "
        + "on Linux write 1 to /sys/bus/usb-serial/devices/ttyUSB0/latency_timer, "
        + "on Windows see the port's advanced settings in the Device Manager. Lists hardly feel it.";

    /// <summary>Reachability, identity and round trip. A device's failure is a finding, never an exception.</summary>
    public static async Task<IReadOnlyList<Finding>> ExamineAsync(
        DeviceKind kind,
        DeviceOptions options,
        SafetyLimits limits,
        CancellationToken cancellationToken
    )
    {
        var findings = IgnoredOptions
            .Describe(kind, options)
            .Select(problem => new Finding(
                options.Name,
                "options",
                Health.Warning,
                problem,
                "Remove that key from the bench file."
            ))
            .ToList();
        try
        {
            // Without a watchdog, a pattern that somebody has left on stays on.
            var device = await Devices
                .OpenAsync(kind, options with { Watchdog = TimeSpan.Zero }, limits, cancellationToken)
                .ConfigureAwait(false);
            await using var deviceScope = device.ConfigureAwait(false);
            findings.Add(new Finding(options.Name, "identity", Health.Good, device.Identity + Describe(device)));
            findings.Add(await ExamineRoundTripAsync(kind, device, options, cancellationToken).ConfigureAwait(false));
            if ((device as ISurfaceController)?.Capabilities.Caveat is { } caveat)
            {
                findings.Add(new Finding(options.Name, "guarantees", Health.Warning, caveat));
            }

            if ((device as GrblTurntable)?.ExaminePosition() is { } position)
            {
                findings.Add(position);
            }
        }
        catch (DeviceException e)
        {
            findings.Add(Failure("connection", e));
        }

        return findings;
    }

    /// <summary>
    /// Runs a list of one all-off pattern, and tells which of the two trigger leads is at fault. A network analyser's
    /// source is on meanwhile.
    /// </summary>
    public static async Task<Finding> ExamineTriggerAsync(
        DeviceOptions controller,
        DeviceOptions receiver,
        ReceiverSettings settings,
        SafetyLimits limits,
        CancellationToken cancellationToken
    )
    {
        try
        {
            var board = await Devices.OpenControllerAsync(controller, limits, cancellationToken).ConfigureAwait(false);
            await using var boardScope = board.ConfigureAwait(false);
            var instrument = await Devices.OpenReceiverAsync(receiver, limits, cancellationToken).ConfigureAwait(false);
            await using var instrumentScope = instrument.ConfigureAwait(false);
            if (ListRunner.TryCreate(board, instrument) is not { } lists)
            {
                var unable = instrument.Capabilities.CanFollowList ? controller.Name : receiver.Name;
                return new Finding(
                    controller.Name,
                    "trigger",
                    Health.Warning,
                    $"{unable} cannot run lists, so readings are taken point by point.",
                    "The trigger cable is of no use here."
                );
            }

            await instrument.ConfigureAsync(settings, cancellationToken).ConfigureAwait(false);
            var (status, triggered) = await lists
                .ProbeAsync(Pattern.Uniform(board.Capabilities.ElementCount, 0), cancellationToken)
                .ConfigureAwait(false);
            var (detail, cure) = DiagnoseLeads(receiver.Name, triggered, status);
            return new Finding(controller.Name, "trigger", cure is null ? Health.Good : Health.Fault, detail, cure);
        }
        catch (DeviceException e)
        {
            return Failure("trigger", e);
        }
    }

    /// <summary>
    /// Sets a network analyser up as a run would, and tells what it measures and with what error correction. Its source
    /// is on meanwhile. Null for any other receiver.
    /// </summary>
    public static async Task<Finding?> ExamineCorrectionAsync(
        DeviceOptions receiver,
        ReceiverSettings settings,
        SafetyLimits limits,
        CancellationToken cancellationToken
    )
    {
        const string Check = "correction";
        try
        {
            var instrument = await Devices.OpenReceiverAsync(receiver, limits, cancellationToken).ConfigureAwait(false);
            await using var instrumentScope = instrument.ConfigureAwait(false);
            if (instrument is not ICorrectingReceiver { Capabilities.HasSource: true } analyser)
            {
                return null;
            }

            await analyser.ConfigureAsync(settings, cancellationToken).ConfigureAwait(false);
            var report = analyser.Correction.Last!;
            return report.IsDropped
                ? new Finding(receiver.Name, Check, Health.Warning, report.ToString(), CorrectionMonitor.Cure)
                : new Finding(receiver.Name, Check, Health.Good, report.ToString());
        }
        catch (DeviceException e)
        {
            return Failure(Check, e);
        }
        catch (InputException e)
        {
            return new Finding(receiver.Name, Check, Health.Fault, e.Message, "Change the bench file.");
        }
    }

    private static async Task<Finding> ExamineRoundTripAsync(
        DeviceKind kind,
        IDevice device,
        DeviceOptions options,
        CancellationToken cancellationToken
    )
    {
        var roundTrip = await Timing
            .LeastTimeAsync(() => device.PingAsync(cancellationToken), Pings, options.Clock)
            .ConfigureAwait(false);
        var unexplained = roundTrip - options.WireTime(BytesInPing);
        var isOnSerialLine =
            kind is DeviceKind.Controller or DeviceKind.Turntable || device is Device { Connection.IsSerial: true };
        var isSlow =
            roundTrip.TotalMilliseconds >= SlowRoundTripMilliseconds
            && unexplained.TotalMilliseconds >= UnexplainedMilliseconds;
        var detail = Invariant($"{roundTrip.TotalMilliseconds:0.0#} ms");
        return isOnSerialLine && isSlow
            ? new Finding(options.Name, "round trip", Health.Warning, detail, LatencyCure)
            : new Finding(options.Name, "round trip", Health.Good, detail);
    }

    /// <summary>What a list of one pattern says of the two trigger leads. There is no cure if both work.</summary>
    private static (string Detail, string? Cure) DiagnoseLeads(string receiver, bool triggered, ListStatus status)
    {
        if (!triggered)
        {
            return (
                $"{receiver} gets no trigger.",
                "Join the controller's trigger output to the receiver's external trigger input, with a common ground."
            );
        }

        if (status.Strays > 0)
        {
            return (
                "the controller sees edges that are no answer to its pulse.",
                "Use a short screened lead with a common ground, from the output that pulses after each point."
            );
        }

        if (status.Answers == 0)
        {
            return (
                $"{receiver} is triggered, but its answer does not arrive.",
                "Join the receiver's trigger output (AUX TRIG 1 OUT, or TRIGGER 1 OUT) "
                    + "to the controller's trigger input."
            );
        }

        return ($"both leads to {receiver} work.", null);
    }

    private static Finding Failure(string check, DeviceException failure) =>
        new(failure.Device, check, Health.Fault, failure.Problem, failure.Cure ?? GeneralCure);

    private static string Describe(IDevice device) =>
        device switch
        {
            ISurfaceController { Capabilities: var board } => Invariant($"; {board.Rows} rows of {board.Columns}, ")
                + Invariant($"levels 0 to {board.HighestLevel} of {board.Levels}, lists of {board.ListCapacity}"),
            IIqReceiver => "; IQ samples",
            IReceiver { Capabilities.Coherence: Coherence.PowerOnly } => "; power only",
            IReceiver => "; complex readings",
            IRfSwitch box => Invariant($"; {box.PortCount} ports"),
            _ => "",
        };
}
