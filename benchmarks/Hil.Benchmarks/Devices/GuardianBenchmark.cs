using System.Diagnostics;
using Hil.Bench.Files;
using Hil.Host.Benches;
using Hil.SimulatedDevices.Receivers;
using Hil.SimulatedDevices.Sources;
using MathNet.Numerics.Statistics;

namespace Hil.Benchmarks.Devices;

/// <summary>How long RF stays on after <c>hil measure</c> is killed, with the twins served by this process.</summary>
internal static class GuardianBenchmark
{
    private const int Kills = 10;
    private const string Hall = """
        [radio]
        frequency = "12 GHz"
        [association]
        serving_aps = 1
        [surface]
        columns = 2
        rows = 2
        levels = 2
        [measurement]
        bandwidth = "10 Hz"
        [[uav]]
        antennas = [[1.5, 0, 1]]
        [[ap]]
        position = [0, 0, 3]

        """;

    /// <summary>The arguments are the command that runs <c>hil</c>. Default: this build.</summary>
    public static async Task RunAsync(string[] args)
    {
        var hil = args.Length > 0 ? args : ["dotnet", typeof(Simulation).Assembly.Location];
        Console.WriteLine("| receiver | the source | median, s | worst, s |\n| --- | --- | --- | --- |");
        (string Receiver, string Source, string[] Options)[] cases =
        [
            ("rs-nrp", "a generator", []),
            ("keysight-pna", "its own, point by point", []),
            ("rs-znb", "its own, in a sweep of 100 s", ["--frequency", "11GHz:13GHz:2MHz"]),
        ];
        foreach (var (receiver, source, options) in cases)
        {
            var seconds = new List<double>();
            while (seconds.Count < Kills)
            {
                var folder = Directory.CreateTempSubdirectory("hil-benchmark-");
                seconds.Add(await TimeAsync(hil, receiver, options, folder.FullName));
                folder.Delete(recursive: true);
            }

            Console.WriteLine($"| {receiver} | {source} | {seconds.Median():F2} | {seconds.Max():F2} |");
        }
    }

    private static async Task<double> TimeAsync(string[] hil, string receiver, string[] options, string folder)
    {
        using var lab = Simulation.Start(
            BenchFile.Parse($"{Hall}receiver = 'simulated:{receiver}'\nsource = 'simulated'", "lab.toml")
        );
        var analyser = (SimulatedReceiver)lab.Servers["ap0.receiver"].Device;
        analyser.ModelsTime = true;
        analyser.HasOneParser = true;
        var generator = (SimulatedGenerator)lab.Servers["ap0.source"].Device;
        bool IsOn() => generator.Output || analyser.SourcePower is not null;

        var hasBegun = options.Length == 0;
        lab.Servers["ap0.receiver"].OnRequest = request =>
        {
            hasBegun |= request.AsSpan().IndexOf("TYPE LIN"u8) >= 0;
            return request;
        };

        string[] kinds = ["controller", "receiver", "source"];
        var bench = Path.Combine(folder, "bench.toml");
        var patterns = Path.Combine(folder, "patterns.csv");
        await File.WriteAllLinesAsync(
            bench,
            [Hall, .. kinds.Select(kind => $"{kind} = '{lab.Resources["ap0." + kind]}'")]
        );
        await File.WriteAllLinesAsync(patterns, ["e0,e1,e2,e3", .. Enumerable.Repeat("0,1,1,0", 200)]);

        string[] arguments = [.. hil[1..], "measure", bench, patterns, "--store", folder, .. options];
        using var process = Process.Start(new ProcessStartInfo(hil[0], arguments) { RedirectStandardError = true })!;
        var errors = process.StandardError.ReadToEndAsync();

        // A twin's source is on from the start, so it has first to go off.
        await UntilAsync(() => !IsOn() || process.HasExited);
        await UntilAsync(() => (IsOn() && hasBegun) || process.HasExited);
        await Task.Delay(TimeSpan.FromSeconds(2));
        if (process.HasExited || !IsOn())
        {
            process.Kill();
            throw new InvalidOperationException($"RF was not on when hil was to be killed: {await errors}");
        }

        var killed = Stopwatch.GetTimestamp();
        process.Kill();
        await UntilAsync(() => !IsOn());
        var seconds = Stopwatch.GetElapsedTime(killed).TotalSeconds;
        await errors;
        return seconds;
    }

    private static async Task UntilAsync(Func<bool> condition)
    {
        using var deadline = new CancellationTokenSource(TimeSpan.FromMinutes(1));
        while (!condition())
        {
            await Task.Delay(2, deadline.Token);
        }
    }
}
