using System.Net;
using System.Net.Http.Json;
using System.Text.Json;
using Hil.Bench.Files;
using Hil.Bench.Jobs;
using Hil.Bench.Store;
using Hil.Host.Benches;
using Hil.Host.Service;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging.Abstractions;

namespace Hil.Host.Tests.Service;

/// <summary>The service on a free loopback port, with its simulated devices in view.</summary>
internal sealed class TestService : IAsyncDisposable
{
    private readonly TemporaryFolder _folder = new();
    private ServiceOptions _options;

    public HostedBench Hosted { get; private set; }

    public RunStore Store { get; private set; }

    public WebApplication App { get; private set; }

    public HttpClient Http { get; } = new(new SocketsHttpHandler { UseProxy = false });

    public static async Task<TestService> StartAsync(
        string toml = null,
        string token = null,
        TimeSpan? checkEvery = null
    )
    {
        var service = new TestService
        {
            _options = new ServiceOptions(new IPEndPoint(IPAddress.Loopback, 0), token, ["bench.example"], checkEvery),
        };
        service.Hosted = await HostedBench.StartAsync(
            BenchFile.Parse(toml ?? BenchTemplates.Text("mixed"), "bench.toml"),
            NullLogger.Instance,
            default
        );
        service.Store = RunStore.Open(service._folder.Path, TimeProvider.System);
        await service.ListenAsync();
        service.Http.BaseAddress = new Uri(service.App.Urls.First());
        service._options = service._options with
        {
            Address = new IPEndPoint(IPAddress.Loopback, service.Http.BaseAddress.Port),
        };
        return service;
    }

    public async Task ListenAsync()
    {
        App = BenchService.Create(
            new BenchOperator(Hosted.Session, Store, NullLogger.Instance),
            Store,
            _options,
            services => services.AddSingleton<IHostLifetime, CommandLifetime>()
        );
        await App.StartAsync();
    }

    public async Task StopListeningAsync()
    {
        await App.StopAsync();
        await App.DisposeAsync();
    }

    public Task<JsonElement> GetAsync(string path) => Http.GetFromJsonAsync<JsonElement>("api/" + path);

    public async Task<JsonElement> PostAsync(string path, object body = null)
    {
        using var response = await Http.PostAsJsonAsync("api/" + path, body);
        Assert.True(response.IsSuccessStatusCode, await response.Content.ReadAsStringAsync());
        return await response.Content.ReadFromJsonAsync<JsonElement>();
    }

    public Task UntilJobAsync(int id, string status) =>
        Eventually.TrueAsync(async () =>
        {
            var job = (await GetAsync("jobs")).EnumerateArray().ElementAtOrDefault(id - 1);
            var now = job.ValueKind == JsonValueKind.Undefined ? null : job.GetProperty("status").GetString();
            Assert.True(now != "failed" || status == "failed", job.ToString());
            return now == status;
        });

    public async ValueTask DisposeAsync()
    {
        Http.Dispose();
        await StopListeningAsync();
        await Hosted.DisposeAsync();
        Store.Dispose();
        _folder.Dispose();
    }
}
