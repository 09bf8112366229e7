using System.CommandLine;
using Hil.Bench.Files;
using Hil.Bench.Stations;
using Hil.Core.Input;
using Hil.Drivers.Diagnosis;
using Hil.Host.CommandLine;
using Hil.Host.Runs;
using Hil.Reports.Runs;
using static System.FormattableString;

namespace Hil.Host.Benches;

/// <summary><c>hil doctor</c>: what is wrong with the bench, and the cure.</summary>
internal sealed class DoctorCommand : Command
{
    private readonly Option<string?> _transcript = new("--transcript")
    {
        Description =
            "Also take a reading, and write every exchange to this file with hosts and serial numbers masked.",
        HelpName = "FILE",
    };

    public DoctorCommand()
        : base(
            "doctor",
            "Check each device's reachability, identity, round trip and trigger wiring. It leaves the bench safe."
        )
    {
        Add(BenchArguments.Bench);
        Add(BenchArguments.Pty);
        Add(_transcript);
        SetAction(RunAsync);
    }

    private async Task<int> RunAsync(ParseResult arguments, CancellationToken cancellationToken)
    {
        var bench = BenchArguments.LoadBench(arguments);
        var terminal = new Terminal(arguments);
        var transcript = arguments.GetValue(_transcript);
        if (transcript is not null)
        {
            RequireSafeToWrite(transcript, bench);
        }

        using var simulator = Simulation.Start(bench, arguments.GetValue(BenchArguments.Pty));
        var provenance = RunText.Provenance(bench);
        terminal.Progress(Invariant($"Checking {bench.Slots.Count()} devices of {bench.Source}; {provenance}."));
        var findings = transcript is null
            ? await BenchDoctor.ExamineAsync(bench, simulator.Resources, TimeProvider.System, cancellationToken)
            : await RecordAsync(bench, simulator.Resources, transcript, terminal, cancellationToken);
        var healthy = findings.All(finding => finding.Health != Health.Fault);
        if (terminal.Json)
        {
            terminal.WriteJson(new { Healthy = healthy, Findings = findings });
        }
        else
        {
            Print(terminal, findings);
        }

        return healthy ? ExitCode.Done : ExitCode.Failed;
    }

    private static void Print(Terminal terminal, IReadOnlyList<Finding> findings)
    {
        static string[] Row(Finding finding) =>
            [finding.Device, finding.Check, EnumWords.Of(finding.Health), finding.Detail];

        terminal.WriteTable(["device", "check", "result", "detail"], findings.Select(Row));
        foreach (var finding in findings.Where(finding => finding.Cure is not null))
        {
            terminal.WriteLine($"Cure for {finding.Device}: {finding.Cure}");
        }
    }

    private static void RequireSafeToWrite(string path, BenchFile bench)
    {
        TextFile.RequireWritable(path);
        RunExport.RequireNotTheStore(path);
        if (bench.Files.Keys.Any(input => FilePaths.AreSame(input, path)))
        {
            throw new InputException(
                $"{path}: it is an input of this command, and would be overwritten; give --transcript another file."
            );
        }
    }

    private static async Task<IReadOnlyList<Finding>> RecordAsync(
        BenchFile bench,
        IReadOnlyDictionary<string, string> simulated,
        string path,
        Terminal terminal,
        CancellationToken cancellationToken
    )
    {
        var transcript = new DoctorTranscript(bench, TimeProvider.System);
        var findings = await transcript.RecordAsync(simulated, cancellationToken);
        TextFile.WriteText(path, transcript.Write);
        foreach (var device in transcript.Unrecorded)
        {
            terminal.Warn($"{device}: nothing was recorded, since it was not opened or its driver makes its own link.");
        }

        terminal.Progress($"Wrote {path}. Read it before you send it.");
        return findings;
    }
}
