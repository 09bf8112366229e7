using System.CommandLine;
using Hil.Bench.Stations;
using Hil.Core.Input;
using Hil.Drivers.Diagnosis;
using Hil.Host.CommandLine;
using Hil.Host.Runs;

namespace Hil.Host.Benches;

/// <summary><c>hil doctor</c>: what is wrong with the bench, and the cure.</summary>
internal sealed class DoctorCommand : Command
{
    public DoctorCommand()
        : base("doctor", "Check each device's reachability, identity, round trip and trigger wiring. It leaves the bench safe.")
    {
        Add(BenchArguments.Bench);
        Add(BenchArguments.Pty);
        SetAction(RunAsync);
    }

    private static async Task<int> RunAsync(ParseResult arguments, CancellationToken cancellationToken)
    {
        var (bench, terminal) = (BenchArguments.LoadBench(arguments), new Terminal(arguments));
        using var simulator = Simulation.Start(bench, arguments.GetValue(BenchArguments.Pty));
        terminal.Progress(FormattableString.Invariant($"Checking {bench.Slots.Count()} devices of {bench.Source}; {RunTables.Provenance(bench)}."));
        var findings = await BenchDoctor.ExamineAsync(bench, simulator.Resources, TimeProvider.System, cancellationToken);
        var healthy = findings.All(finding => finding.Health != Health.Fault);
        if (terminal.Json)
        {
            terminal.WriteJson(new { Healthy = healthy, Findings = findings });
        }
        else
        {
            terminal.WriteTable(
                ["device", "check", "result", "detail"],
                findings.Select(finding => new[] { finding.Device, finding.Check, EnumWords.Of(finding.Health), finding.Detail })
            );
            foreach (var finding in findings.Where(finding => finding.Cure is not null))
            {
                terminal.WriteLine($"Cure for {finding.Device}: {finding.Cure}");
            }
        }

        return healthy ? ExitCode.Done : ExitCode.Failed;
    }
}
