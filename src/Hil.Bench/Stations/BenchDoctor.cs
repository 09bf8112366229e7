using Hil.Bench.Files;
using Hil.Core.Input;
using Hil.Drivers;
using Hil.Drivers.Diagnosis;
using Microsoft.Extensions.Logging.Abstractions;

namespace Hil.Bench.Stations;

/// <summary>Checks every device that a bench file names, and no other.</summary>
public static class BenchDoctor
{
    /// <summary>
    /// Each device alone, then the trigger cables, then whether devices and file agree. A device's failure is a
    /// finding, not an exception.
    /// </summary>
    /// <param name="simulated">As for <see cref="BenchSession.OpenAsync"/>.</param>
    public static async Task<IReadOnlyList<Finding>> ExamineAsync(
        BenchFile bench,
        IReadOnlyDictionary<string, string> simulated,
        TimeProvider clock,
        CancellationToken cancellationToken
    )
    {
        var opener = new DeviceOpener(bench, simulated, NullLogger.Instance, clock);
        var findings = new List<Finding>();

        // One at a time, so that a round trip is the device's own.
        foreach (var slot in bench.Slots)
        {
            findings.AddRange(
                await DeviceDoctor
                    .ExamineAsync(slot.Kind, opener.OptionsOf(slot), bench.Limits, cancellationToken)
                    .ConfigureAwait(false)
            );
        }

        var faulty = findings
            .Where(finding => finding.Health == Health.Fault)
            .Select(finding => finding.Device)
            .ToHashSet();
        foreach (var slot in bench.Slots.Where(slot => slot.Kind == DeviceKind.Receiver && !faulty.Contains(slot.Name)))
        {
            var options = opener.OptionsOf(slot);
            var finding = await DeviceDoctor
                .ExamineCorrectionAsync(options, bench.Receiver, bench.Limits, cancellationToken)
                .ConfigureAwait(false);
            if (finding is not null)
            {
                findings.Add(finding);
            }
        }

        foreach (var station in bench.Stations.Where(station => station.HasTriggerCable))
        {
            var controller = station.Devices[DeviceKind.Controller];
            var receiver = station.Devices[DeviceKind.Receiver];
            if (!faulty.Overlaps([controller.Name, receiver.Name]))
            {
                findings.Add(
                    await DeviceDoctor
                        .ExamineTriggerAsync(
                            opener.OptionsOf(controller),
                            opener.OptionsOf(receiver),
                            bench.Receiver,
                            bench.Limits,
                            cancellationToken
                        )
                        .ConfigureAwait(false)
                );
            }
        }

        if (faulty.Count == 0)
        {
            findings.Add(
                await CompareDevicesWithFileAsync(bench, simulated, clock, cancellationToken).ConfigureAwait(false)
            );
        }

        return findings;
    }

    private static async Task<Finding> CompareDevicesWithFileAsync(
        BenchFile bench,
        IReadOnlyDictionary<string, string> simulated,
        TimeProvider clock,
        CancellationToken cancellationToken
    )
    {
        const string Check = "bench file";
        try
        {
            var session = await BenchSession
                .OpenAsync(bench, simulated, NullLogger.Instance, clock, cancellationToken)
                .ConfigureAwait(false);
            await using var sessionScope = session.ConfigureAwait(false);
            return new Finding(
                bench.Name,
                Check,
                Health.Good,
                "every controller has the grid and the levels of its surface."
            );
        }
        catch (Exception e) when (e is InputException or DeviceException)
        {
            return new Finding(
                bench.Name,
                Check,
                Health.Fault,
                e.Message,
                (e as DeviceException)?.Cure ?? "Change the bench file to match the device."
            );
        }
    }
}
