using Hil.Bench.Files;
using Hil.Bench.Store;
using Hil.Drivers;
using Hil.Drivers.Diagnosis;
using Hil.Drivers.Diagnosis.Transcripts;
using Microsoft.Extensions.Logging.Abstractions;

namespace Hil.Bench.Stations;

/// <summary>The doctor's checks with every exchange recorded, and with one reading from each receiver.</summary>
internal sealed class DoctorTranscript(BenchFile bench, TimeProvider clock)
{
    private readonly DeviceRecorder[] _recorders =
    [
        .. bench.Slots.Select(slot => new DeviceRecorder(slot.Name, slot.Options.Resource, clock)),
    ];

    private IReadOnlyList<Finding> _findings = [];

    /// <summary>The devices whose drivers make their own links, of which nothing is recorded.</summary>
    public IEnumerable<string> Unrecorded =>
        _recorders.Where(device => device.Transport is null).Select(device => device.Name);

    /// <summary>
    /// The doctor's checks, and then one reading from each sound receiver. Recording and replaying both run this.
    /// </summary>
    public static async Task<IReadOnlyList<Finding>> ExamineAsync(
        BenchFile tapped,
        IReadOnlyDictionary<string, string> simulated,
        TimeProvider clock,
        CancellationToken cancellationToken
    )
    {
        List<Finding> findings =
        [
            .. await BenchDoctor.ExamineAsync(tapped, simulated, clock, cancellationToken).ConfigureAwait(false),
        ];
        var opener = new DeviceOpener(tapped, simulated, NullLogger.Instance, clock);
        foreach (var slot in tapped.Slots.Where(slot => slot.Kind == DeviceKind.Receiver))
        {
            var isFaulty = findings.Any(finding => finding.Device == slot.Name && finding.Health == Health.Fault);
            if (!isFaulty)
            {
                var options = opener.OptionsOf(slot);
                findings.Add(
                    await ReadingCheck
                        .ExamineAsync(options, tapped.Receiver, tapped.Limits, cancellationToken)
                        .ConfigureAwait(false)
                );
            }
        }

        return findings;
    }

    public async Task<IReadOnlyList<Finding>> RecordAsync(
        IReadOnlyDictionary<string, string> simulated,
        CancellationToken cancellationToken
    )
    {
        _findings = await ExamineAsync(bench.WithTaps(_recorders), simulated, clock, cancellationToken)
            .ConfigureAwait(false);
        return _findings;
    }

    /// <summary>Writes what has been recorded, with addresses, serial numbers and the user's names masked.</summary>
    public void Write(TextWriter output)
    {
        var mask = new PrivacyMask(
            _recorders.Select(device => device.Resource),
            _recorders.SelectMany(device => device.Identities),
            Environment.MachineName,
            Environment.UserName
        );
        var writer = new TranscriptWriter(output, mask);
        writer.WriteHeading(typeof(BenchFile).Assembly.GetName().Version!.ToString(3));
        foreach (var text in bench.Files.Values)
        {
            writer.WriteFile(text);
        }

        foreach (var device in _recorders)
        {
            var isSimulated = device.Resource.Length == 0;
            var identifiesAsTwin = device.Identities.Any(identity => DeviceRecord.IsOfTwin(identity.ToString()));
            writer.WriteDevice(device, isSimulated || identifiesAsTwin);
        }

        writer.WriteFindings(_findings);
    }
}
