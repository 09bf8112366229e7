using System.Diagnostics.Metrics;
using System.Text.Json.Serialization;
using Hil.Bench.Jobs;
using Hil.Bench.Store;
using Hil.Host.CommandLine;
using Hil.Host.Service.Api;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.FileProviders;
using Microsoft.Extensions.Hosting;

namespace Hil.Host.Service;

/// <summary>The web application around an open bench.</summary>
internal static class BenchService
{
    public static WebApplication Create(
        BenchOperator bench,
        RunStore store,
        ServiceOptions options,
        Action<IServiceCollection>? configure = null
    )
    {
        // The empty builder reads no appsettings or environment, so nothing but the options can choose the address.
        var builder = WebApplication.CreateEmptyBuilder(
            new WebApplicationOptions { ApplicationName = "hil", ContentRootPath = AppContext.BaseDirectory }
        );
        builder
            .WebHost.UseKestrelCore()
            .ConfigureKestrel(kestrel =>
            {
                kestrel.Listen(options.Address);
                kestrel.AddServerHeader = false;
                kestrel.Limits.MaxRequestBodySize = ServiceOptions.MaxBodyBytes;
                kestrel.Limits.MaxConcurrentConnections = 5 * StateFeed.MaxListeners;
            });

        var state = new LiveState(bench, store.Clock);
        var feed = new StateFeed(state, store.Clock);
        var worker = new BenchWorker(bench, options, store.Clock);
        var services = builder.Services;
        services.AddRoutingCore().AddOpenApi().AddHostedService(_ => feed).AddHostedService(_ => worker);
        services.AddHealthChecks().AddCheck("devices", worker);
        services.ConfigureHttpJsonOptions(json =>
        {
            JsonFormat.Configure(json.SerializerOptions);
            json.SerializerOptions.NumberHandling = JsonNumberHandling.Strict;
        });
        services.Configure<RouteHandlerOptions>(routes => routes.ThrowOnBadRequest = true);
        configure?.Invoke(services);

        var app = builder.Build();
        BenchMetrics.Publish(app.Services.GetRequiredService<IMeterFactory>(), bench, feed);
        app.Use(new AccessGuard(options).InvokeAsync);
        app.Use(ProblemReplies.InvokeAsync);
        app.UseFileServer(
            new FileServerOptions
            {
                FileProvider = new EmbeddedFileProvider(typeof(BenchService).Assembly, "Hil.Host.Dashboard"),
            }
        );
        app.MapOpenApi();
        app.MapHealthChecks("/health");

        MapApi(app.MapGroup("/api"), bench, store, state, feed);
        return app;
    }

    private static void MapApi(
        RouteGroupBuilder api,
        BenchOperator bench,
        RunStore store,
        LiveState state,
        StateFeed feed
    )
    {
        api.MapGet("/state", state.View).WithSummary("Jobs, progress and the newest interval.");
        api.MapGet("/events", (HttpContext http, IHostApplicationLifetime lifetime) =>
                feed.ServeAsync(http, lifetime.ApplicationStopping)
            )
            .WithSummary("Server-sent events, each the whole state.")
            .Produces<StateView>(contentType: "text/event-stream");
        api.MapGet("/devices", () => bench.Health).WithSummary("Each device's identity, health and round trip.");
        JobRoutes.Map(api, bench, store);
        RunRoutes.Map(api, store, bench.Procedures);
        new SurfaceRoutes(bench, state).Map(api);
        new ControlRoutes(bench, state).Map(api);
        new ModelRoutes(bench).Map(api);
    }
}
