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
        await foreach (
            var result in ConformanceSuite.RunAsync(
                _device.Options(arguments),
                _device.Limits(arguments),
                cancellationToken
            )
        )
        {
            results.Add(result);
            var line =
                $"{EnumWords.Of(result.Outcome),-8} "
                + $"{result.Name}{(result.Reason is null ? "" : ": " + result.Reason)}";
            await (terminal.Json ? terminal.Error : terminal.Out).WriteLineAsync(UserText.OneLine(line));
        }

        var passed = results.TrueForAll(result => result.Outcome != Outcome.Failed);
        if (terminal.Json)
        {
            terminal.WriteJson(new { Passed = passed, Checks = results });
        }

        return passed ? ExitCode.Done : ExitCode.Failed;
    }
}
