using System.CommandLine;
using Hil.Core.Input;
using Hil.Host.CommandLine;

namespace Hil.Host.Benches;

/// <summary><c>hil sim</c>: the simulated devices, for any client.</summary>
internal sealed class SimCommand : Command
{
    public SimCommand()
        : base("sim", "Serve the bench's simulated devices on this computer until stopped.")
    {
        Add(BenchArguments.Bench);
        Add(BenchArguments.Pty);
        Add(BenchArguments.Seed);
        SetAction(RunAsync);
    }

    private static async Task RunAsync(ParseResult arguments, CancellationToken cancellationToken)
    {
        var bench = BenchArguments.LoadBench(arguments);
        var terminal = new Terminal(arguments);
        using var simulator = Simulation.Start(bench, arguments.GetValue(BenchArguments.Pty));
        var devices = bench
            .Slots.Where(slot => slot.IsSimulated)
            .Select(slot => new ServedDevice(slot.Name, slot.KindName, simulator.Servers[slot.Name].Resource))
            .ToArray();
        if (devices.Length == 0)
        {
            throw new InputException(
                $"{bench.Source}: no device is marked as simulated, so there is nothing to serve."
            );
        }

        Print(terminal, devices);

        // A program that reads the list through a pipe needs it now, and not when the command ends.
        await terminal.Out.FlushAsync(cancellationToken);
        terminal.Progress("Serving until Ctrl+C.");
        await Task.Delay(Timeout.Infinite, cancellationToken);
    }

    private static void Print(Terminal terminal, ServedDevice[] devices)
    {
        if (terminal.Json)
        {
            terminal.WriteJson(new { Devices = devices });
            return;
        }

        var rows = devices.Select(device => new[] { device.Name, device.Kind, device.Resource });
        terminal.WriteTable(["device", "kind", "resource"], rows);
    }

    private sealed record ServedDevice(string Name, string Kind, string Resource);
}
