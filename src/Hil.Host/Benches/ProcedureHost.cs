using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace Hil.Host.Benches;

/// <summary>Runs one procedure as the only service of a generic host, which stops when it ends.</summary>
internal static class ProcedureHost
{
    public static async Task RunAsync(Func<CancellationToken, Task> procedure, CancellationToken cancellationToken)
    {
        var settings = new HostApplicationBuilderSettings { ContentRootPath = AppContext.BaseDirectory };
        var builder = Microsoft.Extensions.Hosting.Host.CreateEmptyApplicationBuilder(settings);
        using var worker = new Worker(procedure, cancellationToken);
        builder.Services.AddSingleton<IHostLifetime, CommandLifetime>();
        builder.Services.AddHostedService(_ => worker);
        using var host = builder.Build();

        // The procedure is what gets cancelled. The host then waits for it, since it ends by making the bench safe.
        await host.StartAsync(CancellationToken.None);
        try
        {
            await worker.ExecuteTask!;
        }
        finally
        {
            await host.StopAsync(CancellationToken.None);
        }
    }

    private sealed class Worker(Func<CancellationToken, Task> procedure, CancellationToken interruption)
        : BackgroundService
    {
        protected override Task ExecuteAsync(CancellationToken stoppingToken) => procedure(interruption);
    }
}
