using System.CommandLine;
using Hil.Core.Input;
using Hil.Drivers.Conformance;
using Hil.Host.CommandLine;

namespace Hil.Host.Devices;

/// <summary><c>hil conform</c>: the controller protocol's conformance suite.</summary>
internal sealed class ConformCommand : Command
{
    private readonly DeviceArguments _device;

    public ConformCommand()
        : base("conform", "Check a controller against the protocol. It latches random patterns up to the bias limit.")
    {
        _device = new DeviceArguments(this, drivesElements: true);
        SetAction(RunAsync);
    }

    private async Task<int> RunAsync(ParseResult arguments, CancellationToken cancellationToken)
    {
        var terminal = new Terminal(arguments);
        var results = new List<CheckResult>();
        var checks = ConformanceSuite.RunAsync(
            _device.Options(arguments),
            _device.Limits(arguments),
            cancellationToken
        );

        // Under --json, standard output holds the document alone.
        var log = terminal.Json ? terminal.Error : terminal.Out;
        await foreach (var result in checks)
        {
            results.Add(result);
            var reason = result.Reason is null ? "" : ": " + result.Reason;
            await log.WriteLineAsync(UserText.OneLine($"{EnumWords.Of(result.Outcome),-8} {result.Name}{reason}"));
        }

        var passed = results.TrueForAll(result => result.Outcome != Outcome.Failed);
        if (terminal.Json)
        {
            terminal.WriteJson(new { Passed = passed, Checks = results });
        }

        return passed ? ExitCode.Done : ExitCode.Failed;
    }
}
