using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using Hil.Bench.Jobs;
using Hil.Host.Benches;
using Hil.Host.Service;
using MathNet.Numerics.Statistics;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging.Abstractions;

namespace Hil.Benchmarks.Bench;

/// <summary>
/// A run that keeps both cores busy, alone and watched by 50 event streams, one of which never reads.
/// </summary>
internal static class DashboardBenchmark
{
    private const int Listeners = 50;

    public static async Task RunAsync()
    {
        await using var scratch = await Scratch.StartAsync(BenchTemplates.Text("ideal-hall"));
        var bench = new BenchOperator(scratch.Hosted.Session, scratch.Store, NullLogger.Instance);
        var options = new ServiceOptions(new IPEndPoint(IPAddress.Loopback, 0), null, [], null);
        await using var app = BenchService.Create(bench, scratch.Store, options, services =>
            services.AddSingleton<IHostLifetime, CommandLifetime>()
        );
        await app.StartAsync();
        var (port, received) = (new Uri(app.Urls.First()).Port, 0L);

        async Task ListenAsync(bool stalled, CancellationToken stop)
        {
            using var socket = new Socket(SocketType.Stream, ProtocolType.Tcp)
            {
                ReceiveBufferSize = stalled ? 1024 : 1 << 16,
            };
            await socket.ConnectAsync(IPAddress.Loopback, port, stop);
            await socket.SendAsync("GET /api/events HTTP/1.1\r\nHost: localhost\r\n\r\n"u8.ToArray(), stop);
            await Task.Delay(stalled ? Timeout.Infinite : 0, stop);
            var buffer = new byte[1 << 16];
            for (int count; (count = await socket.ReceiveAsync(buffer, stop)) > 0;)
            {
                Interlocked.Add(ref received, count);
            }
        }

        async Task<double> SecondsAsync(int listeners)
        {
            using var stop = new CancellationTokenSource();
            var streams = Task.WhenAll(
                Enumerable.Range(0, listeners).Select(i => ListenAsync(stalled: i == 0, stop.Token))
            );
            var clock = Stopwatch.StartNew();
            bench.Submit(bench.Session.Bench.Settings with { Intervals = 60 });
            while (bench.Queue.Jobs[^1].Status < JobStatus.Completed)
            {
                await Task.Delay(10);
            }

            clock.Stop();
            await stop.CancelAsync();
            await streams.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            return bench.Queue.Jobs[^1] is { Status: not JobStatus.Completed } job
                ? throw new InvalidOperationException(job.Message)
                : clock.Elapsed.TotalSeconds;
        }

        await SecondsAsync(Listeners);
        List<double> alone = [],
            watched = [];
        for (var round = 0; round < 5; round++)
        {
            alone.Add(await SecondsAsync(0));
            watched.Add(await SecondsAsync(Listeners));
        }

        Console.WriteLine(
            $"| Alone (s) | With {Listeners} dashboards (s) | Slower by | Events received (MB) |\n| --- | --- | --- | "
                + "--- |"
        );
        Console.WriteLine(
            $"| {alone.Median():F2} | {watched.Median():F2} | {(watched.Median() / alone.Median()) - 1:P1} | "
                + $"{received / 1e6:F0} |"
        );
        await app.StopAsync();
    }
}
