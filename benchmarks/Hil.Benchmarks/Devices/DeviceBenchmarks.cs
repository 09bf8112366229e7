using System.Diagnostics;
using System.Globalization;
using System.IO.Ports;
using Hil.Drivers.Receivers;
using Hil.Drivers.Scpi;
using Hil.Drivers.Sweeps;
using Hil.Drivers.Tests.Rigs;
using Hil.Drivers.Transports;
using Hil.SimulatedDevices.Serving;
using MathNet.Numerics.Statistics;
using UnitsNet;

namespace Hil.Benchmarks.Devices;

/// <summary>
/// The links: all on pseudo-terminals, so Linux or macOS, and with PyVISA and pyserial for the baselines.
/// </summary>
internal static class DeviceBenchmarks
{
    private static readonly ServerOptions Serial = new() { Transport = ServerTransport.PseudoTerminal };

    /// <summary>256 PIN elements behind a 16 ms adapter, and a PNA, with the line and the sweep in real time.</summary>
    public static async Task ListsAsync(string[] args)
    {
        Console.WriteLine(
            "| baud | IF bandwidth | limit, readings/s | list mode | of the limit | "
                + "estimated | our point by point | PyVISA point by point | list / PyVISA |"
        );
        Console.WriteLine("| --- | --- | --- | --- | --- | --- | --- | --- | --- |");
        foreach (
            var (baud, bandwidth, count) in new[]
            {
                (115_200, 10_000, 4096),
                (921_600, 10_000, 16_384),
                (921_600, 1000, 8192),
            }
        )
        {
            await using var rig = new Rig { Baud = baud };
            var (board, analyser) = (
                rig.ServeController(options: Serial with { Link = new LinkModel(baud, TimeSpan.FromMilliseconds(16)) }),
                rig.ServeReceiver("keysight-pna")
            );
            board.Device.ModelsTime = analyser.Device.ModelsTime = true;
            var script = 1 / await PythonAsync("points", board.Resource, analyser.Resource, baud, bandwidth, 150);

            var controller = await rig.OpenControllerAsync(board.Resource);
            var receiver = await rig.OpenReceiverAsync(
                analyser.Resource,
                Rig.Settings with
                {
                    Bandwidth = Frequency.FromHertz(bandwidth),
                }
            );
            async Task<(double Measured, double Estimated)> RateAsync(bool wired, int patternCount)
            {
                var (sweep, patterns) = (
                    await PatternSweep.CreateAsync(controller, receiver, wired, default),
                    Rig.Patterns(patternCount)
                );
                var start = Stopwatch.GetTimestamp();
                return await Rig.MeasureAsync(sweep, patterns) == 0
                    ? (
                        patternCount / Stopwatch.GetElapsedTime(start).TotalSeconds,
                        1 / sweep.TimePerReading.TotalSeconds
                    )
                    : throw new InvalidOperationException("A reading was wrong.");
            }

            var (points, lists) = (await RateAsync(wired: false, 50), await RateAsync(wired: true, count));
            // The slower of a pattern's 32 bytes on the line, and its settling, point and retrace, as if the two
            // overlapped perfectly.
            var limit = 1 / Math.Max(32 * 10.0 / baud, 10e-6 + (1.0 / bandwidth) + 10e-6);
            Console.WriteLine(
                $"| {baud} | {bandwidth / 1000} kHz | {limit:F0} | {lists.Measured:F0} "
                    + $"| {lists.Measured / limit:P0} | {lists.Estimated:F0} | "
                    + $"{points.Measured:F0} | {script:F0} | {lists.Measured / script:F1} |"
            );
        }
    }

    /// <summary>The median time of one short query on a bare pseudo-terminal.</summary>
    public static async Task RoundTripAsync(string[] args)
    {
        const int Count = 1000;
        await using var rig = new Rig();
        var (resource, socket) = (rig.ServeController(options: Serial).Resource, rig.ServeController().Resource);
        var path = VisaResource.Parse(resource).Address;
        static async Task<double> MedianAsync(Func<Task> exchange)
        {
            var times = new double[Count];
            for (var i = 0; i < Count; i++)
            {
                var start = Stopwatch.GetTimestamp();
                await exchange();
                times[i] = Stopwatch.GetElapsedTime(start).TotalSeconds;
            }

            return times.Median();
        }

        async Task<double> OursAsync(string where)
        {
            await using var session = await ScpiSession.OpenAsync(rig.Options(where), default);
            return await MedianAsync(() => session.SendAsync("*OPC?", default));
        }

        async Task<double> PlainAsync()
        {
            using var port = new SerialPort(path, 115_200) { ReadTimeout = 5000 };
            port.Open();
            return await MedianAsync(() =>
            {
                port.Write("*OPC?\n");
                return Task.FromResult(port.ReadLine());
            });
        }

        (string Client, double Seconds)[] rows =
        [
            ("pyserial", await PythonAsync("round-trip", path, Count)),
            ("System.IO.Ports alone", await PlainAsync()),
            ("our SCPI client, serial", await OursAsync(resource)),
            ("our SCPI client, loopback socket", await OursAsync(socket)),
        ];
        Console.WriteLine("| client | round trip, ms | of pyserial's |\n| --- | --- | --- |");
        Array.ForEach(rows, row =>
            Console.WriteLine($"| {row.Client} | {row.Seconds * 1e3:F3} | {row.Seconds / rows[0].Seconds:F1} |")
        );
    }

    /// <summary>
    /// 100,000 patterns, or the number given, on eight faulty benches at once. A second argument is the seed.
    /// </summary>
    public static async Task SoakAsync(string[] args)
    {
        var numbers = Array.ConvertAll(args, text => int.Parse(text, CultureInfo.InvariantCulture));
        var (total, seed) = (numbers is [var given, ..] ? given : 100_000, numbers.ElementAtOrDefault(1));
        (string Receiver, bool Wired, ServerTransport Link, int Percent, double Rate, bool IsProfiled)[] benches =
        [
            ("keysight-pna", true, ServerTransport.PseudoTerminal, 18, 0.02, false),
            ("rs-znb", true, ServerTransport.Socket, 18, 0.02, false),
            ("keysight-x", true, ServerTransport.PseudoTerminal, 24, 0.02, false),
            ("keysight-x", true, ServerTransport.Socket, 20, 0.02, false),
            ("keysight-pna", false, ServerTransport.PseudoTerminal, 4, 0.005, false),
            ("librevna", false, ServerTransport.Socket, 4, 0.005, false),
            ("keysight-x", false, ServerTransport.PseudoTerminal, 4, 0.005, false),
            ("rs-nrp", false, ServerTransport.Socket, 4, 0.005, false),
            ("keysight-pna", false, ServerTransport.PseudoTerminal, 2, 0.005, true),
            ("rs-znb", false, ServerTransport.Socket, 2, 0.005, true),
        ];
        var results = await Task.WhenAll(
            benches.Select(
                (bench, i) =>
                    Soak.RunAsync(
                        total / 100 * bench.Percent,
                        bench.Receiver,
                        bench.Wired,
                        bench.Link,
                        bench.Rate,
                        (benches.Length * seed) + i,
 bench.IsProfiled
                    )
            )
        );

        Console.WriteLine(
            "| receiver | mode | controller's link | patterns | faults | measured "
                + "again | calls that failed | wrong patterns | misattributed readings |"
        );
        Console.WriteLine("| --- | --- | --- | --- | --- | --- | --- | --- | --- |");
        foreach (var (bench, r) in benches.Zip(results))
        {
            Console.WriteLine(
                $"| {bench.Receiver} | {(bench.Wired ? "lists" : "points")} | "
 + $"{bench.Link}{(bench.IsProfiled ? ", by a profile" : "")} | "
                    + $"{r.Patterns} | {r.Faults} | {r.Repeats} | {r.GaveUp} | {r.Wrong} | {r.Misattributed} |"
            );
        }

        Console.WriteLine(
            "\n| table's openings | homings | arrivals | moves refused | wrong arrivals | left its limits |"
        );
        Console.WriteLine("| --- | --- | --- | --- | --- | --- |");
        foreach (var t in results.Select(result => result.Table))
        {
            Console.WriteLine(
                $"| {t.Openings} | {t.Homings} | {t.Arrivals} | {t.Refusals} | {t.WrongArrivals} | {t.LeftLimits} |"
            );
        }

        if (
            results.Any(result =>
                result.Wrong + result.Misattributed + result.Table.WrongArrivals > 0 || result.Table.LeftLimits
            )
        )
        {
            throw new InvalidOperationException("The soak failed.");
        }
    }

    /// <summary>What the drivers and twins cost a simulated hall, with next to no physics behind them.</summary>
    public static async Task HallAsync(string[] args)
    {
        var rigs = Enumerable.Range(0, 16).Select(_ => new Rig()).ToArray();
        Console.WriteLine("| 16 APs at once | seconds | CPU seconds |\n| --- | --- | --- |");
        static async Task<T[]> TimeAsync<T>(string what, IEnumerable<Task<T>> work)
        {
            var (start, cpu) = (Stopwatch.GetTimestamp(), Environment.CpuUsage.TotalTime);
            var results = await Task.WhenAll(work);
            Console.WriteLine(
                $"| {what} | {Stopwatch.GetElapsedTime(start).TotalSeconds:F2} "
                    + $"| {(Environment.CpuUsage.TotalTime - cpu).TotalSeconds:F2} |"
            );
            return results;
        }

        var aps = await TimeAsync(
            "serve and open",
            rigs.Select(async rig =>
                (
                    Controller: await rig.OpenControllerAsync(rig.ServeController().Resource),
                    Receiver: (IIqReceiver)await rig.OpenReceiverAsync(rig.ServeReceiver("keysight-x").Resource)
                )
            )
        );
        var patterns = Rig.Patterns(3000);
        await TimeAsync(
            "3,000 readings each",
            aps.Select(async ap =>
                await Rig.MeasureAsync(
                    await PatternSweep.CreateAsync(ap.Controller, ap.Receiver, true, default),
                    patterns
                )
            )
        );
        await TimeAsync(
            "64 times: apply, capture 8,192 samples, confirm",
            aps.Select(async ap =>
            {
                foreach (var pattern in patterns[..64])
                {
                    await ap.Controller.ApplyAsync(pattern, default);
                    await ap.Receiver.CaptureAsync(8192, default);
                    await ap.Controller.ConfirmAsync(default);
                }

                return true;
            })
        );
        await TimeAsync("idle", aps.Select(_ => Task.Delay(3000).ContinueWith(_ => true, TaskScheduler.Default)));
        foreach (var rig in rigs)
        {
            await rig.DisposeAsync();
        }
    }

    private static async Task<double> PythonAsync(params object[] arguments)
    {
        var python = Environment.GetEnvironmentVariable("PYTHON")
            ?? (File.Exists("/usr/bin/python3") ? "/usr/bin/python3" : "python3");
        using var process = Process.Start(
            new ProcessStartInfo(
                python,
                [
                    Path.Combine(AppContext.BaseDirectory, "Devices", "baselines.py"),
                    .. arguments.Select(argument => $"{argument}"),
                ]
            )
            {
                RedirectStandardOutput = true,
            }
        )!;
        return double.TryParse(
            await process.StandardOutput.ReadToEndAsync(),
            CultureInfo.InvariantCulture,
            out var seconds
        )
            ? seconds
            : throw new InvalidOperationException(
                $"The baseline failed under {python}; set PYTHON to one that has pyvisa, pyvisa-py and pyserial."
            );
    }
}
