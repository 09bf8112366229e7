using System.Diagnostics.Metrics;
using System.Net;
using System.Net.Http.Json;
using System.Text;
using System.Text.Json;
using Hil.Bench.Store;
using Hil.Host.Benches;
using Hil.Host.Service;
using Hil.SimulatedDevices.Controllers;
using Hil.SimulatedDevices.Fleets;
using Microsoft.Extensions.DependencyInjection;

namespace Hil.Host.Tests.Service;

public class ApiTests
{
    private static readonly object LongRun = new { intervals = 100_000 };

    [Fact]
    public async Task A_run_pauses_safe_continues_and_is_stopped_with_everything_behind_it()
    {
        await using var service = await TestService.StartAsync();
        await service.PostAsync("jobs", LongRun);
        await service.PostAsync("jobs", LongRun);
        await Eventually.TrueAsync(() => service.Store.Find("latest")?.IntervalCount() > 2);

        await service.PostAsync("jobs/1/pause");
        await service.UntilJobAsync(1, "paused");
        AssertSafe(service);
        var run = service.Store.Get("latest");
        var paused = run.IntervalCount();
        await service.PostAsync("jobs/1/continue");
        await Eventually.TrueAsync(() => run.IntervalCount() > paused + 2);
        var stopped = await service.PostAsync("stop");

        AssertSafe(service);
        Assert.Equal(0, stopped.GetProperty("not_reached").GetArrayLength());
        Assert.Equal(
            ["cancelled", "cancelled"],
            (await service.GetAsync("jobs")).EnumerateArray().Select(job => job.GetProperty("status").GetString())
        );
        Assert.Equal(RunStatus.Interrupted, Assert.Single(service.Store.List()).Status);
        await service.PostAsync("jobs", new { resume = run.Id });
        await Eventually.TrueAsync(() => run.Summary().Status == RunStatus.Running);
    }

    [Fact]
    [Trait("Category", "Slow")]
    public async Task A_calibration_serves_later_runs_and_is_checked_on_schedule()
    {
        await using var service = await TestService.StartAsync(
            BenchTemplates.Text("turntable"),
            checkEvery: TimeSpan.FromSeconds(1)
        );
        Assert.Equal(JsonValueKind.Null, (await service.GetAsync("aps/0/calibration")).ValueKind);

        await service.PostAsync("jobs", new { kind = "calibration" });
        await service.UntilJobAsync(2, "completed");
        var job = (await service.PostAsync("jobs", new { intervals = 1 })).GetProperty("id").GetInt32();
        await service.UntilJobAsync(job, "completed");

        Assert.Equal("check", (await service.GetAsync("jobs/2")).GetProperty("kind").GetString());
        Assert.Equal(2, (await service.GetAsync("aps/2/calibration")).GetProperty("faulty_elements").GetArrayLength());
        Assert.NotNull(service.Store.Get(service.Store.List().First(run => run.Kind == RunKind.Run).Id).Calibration(0));
    }

    [Fact]
    public async Task A_steered_pattern_has_its_beam_where_it_was_aimed_and_reads_stronger_than_all_off()
    {
        await using var service = await TestService.StartAsync(
            "[simulation]\nsource_direction_deg = [30, 90]\n[devices]\nturntable = 'none'"
        );
        var hologram = await service.GetAsync("aps/3/hologram?theta_deg=30&phi_deg=90");
        async Task<double> ReadAsync(object body) =>
            (
                await (
                    await service.Http.PutAsJsonAsync("api/aps/3/pattern", body)
                ).Content.ReadFromJsonAsync<JsonElement>()
            )
                .GetProperty("level")
                .GetDouble();

        var beam = (await service.PostAsync("aps/3/beam", hologram)).GetProperty("gain_db").Deserialize<double?[]>();
        var (off, on) = (await ReadAsync(new { levels = new int[256] }), await ReadAsync(hologram));

        // v = sin 30 deg is row 60 of 81, and u = 0 is column 40.
        Assert.InRange(beam[(60 * 81) + 40].Value, -1, 0);
        // -10 dBm, 50 dB of range, and a hologram's gain of about sqrt(N cos theta) / 4.
        Assert.Equal(-60 + (20 * Math.Log10(16 * Math.Sqrt(Math.Sqrt(3) / 2) / 4)), on, 1.5);
        Assert.True(off < on - 30);
    }

    [Theory]
    [InlineData("POST", "jobs", """{"bench": "/etc/passwd"}""", 400, "$.bench")]
    [InlineData("POST", "jobs", """{"kind": "format"}""", 400, "$.kind")]
    [InlineData("POST", "jobs", """{"intervals": 0}""", 400, "from 1 to 1000000")]
    [InlineData("POST", "jobs", """{"fairness": -1}""", 400, "fairness is -1")]
    [InlineData("POST", "jobs", """{"resume": "../runs.db"}""", 400, "there is no run")]
    [InlineData("POST", "jobs/9/pause", "{}", 404, "no such job")]
    [InlineData("PUT", "aps/0/pattern", """{"levels": [1]}""", 400, "has 64 elements")]
    [InlineData("PUT", "aps/3/pattern", """{"levels": [1]}""", 404, "APs 0 to 2")]
    [InlineData("GET", "runs/..%2Fruns.db/report", null, 404, "no such run")]
    [InlineData("GET", "runs?count=5000", null, 400, "from 1 to 1000")]
    public async Task A_bad_request_is_told_why(string method, string path, string body, int status, string detail)
    {
        await using var service = await TestService.StartAsync();
        using var request = new HttpRequestMessage(new HttpMethod(method), "api/" + path)
        {
            Content = body is null ? null : new StringContent(body, Encoding.UTF8, "application/json"),
        };

        using var response = await service.Http.SendAsync(request);

        Assert.Equal(status, (int)response.StatusCode);
        Assert.Contains(
            detail,
            (await response.Content.ReadFromJsonAsync<JsonElement>()).GetProperty("detail").GetString(),
            StringComparison.Ordinal
        );
        Assert.Equal(0, (await service.GetAsync("jobs")).GetArrayLength());
    }

    [Fact]
    public async Task A_body_past_the_limit_is_refused()
    {
        await using var service = await TestService.StartAsync();
        service.Http.DefaultRequestHeaders.ExpectContinue = true;

        using var response = await service.Http.PostAsync(
            "api/jobs",
            new StringContent(new string(' ', ServiceOptions.MaxBodyBytes + 1), Encoding.UTF8, "application/json")
        );

        Assert.Equal(HttpStatusCode.RequestEntityTooLarge, response.StatusCode);
    }

    [Fact]
    [Trait("Category", "Slow")]
    public async Task Health_follows_the_devices()
    {
        await using var service = await TestService.StartAsync();
        var source = service.Hosted.Simulator.Servers["ap1.source"];
        async Task<bool> IsAsync(HttpStatusCode status) => (await service.Http.GetAsync("health")).StatusCode == status;
        Assert.True(await IsAsync(HttpStatusCode.OK));

        source.Unplug();
        await Eventually.TrueAsync(() => IsAsync(HttpStatusCode.ServiceUnavailable));
        Assert.Equal(
            "ap1.source",
            Assert
                .Single((await service.GetAsync("devices")).EnumerateArray(), device =>
                    !device.GetProperty("healthy").GetBoolean()
                )
                .GetProperty("name")
                .GetString()
        );
        source.Plug();
        await Eventually.TrueAsync(() => IsAsync(HttpStatusCode.OK));
    }

    [Fact]
    public async Task Metrics_count_the_intervals()
    {
        await using var service = await TestService.StartAsync();
        var (factory, intervals) = (service.App.Services.GetRequiredService<IMeterFactory>(), 0L);
        using var listener = new MeterListener();
        listener.InstrumentPublished = (instrument, self) =>
        {
            if (instrument.Meter.Scope == factory && instrument.Name == "hil.intervals")
            {
                self.EnableMeasurementEvents(instrument);
            }
        };
        listener.SetMeasurementEventCallback<long>((_, value, _, _) => Interlocked.Add(ref intervals, value));
        listener.Start();

        await service.PostAsync("jobs", new { intervals = 5 });
        await service.UntilJobAsync(1, "completed");

        Assert.Equal(5, intervals);
    }

    [Fact]
    public async Task The_manual_lists_exactly_the_routes_of_the_OpenAPI_document()
    {
        await using var service = await TestService.StartAsync();

        var paths = (await service.Http.GetFromJsonAsync<JsonElement>("openapi/v1.json")).GetProperty("paths");

        var documented = System.Text.RegularExpressions.Regex.Matches(
            await File.ReadAllTextAsync(Repository.PathOf("docs/http-api.md")),
            @"(?m)^\| `([A-Z]+ /api/[^`?]*)"
        );
        Assert.Equal(
            paths
                .EnumerateObject()
                .SelectMany(path =>
                    path.Value.EnumerateObject().Select(verb => $"{verb.Name.ToUpperInvariant()} {path.Name}")
                )
                .Order(),
            documented.Select(match => match.Groups[1].Value).Order()
        );
    }

    [SkippableFact]
    [Trait("Category", "Slow")]
    public async Task The_Python_example_runs_a_job_on_hil_serve_which_then_stops_cleanly()
    {
        var python = await OutsideTool.PythonWithAsync("json");
        using var folder = new TemporaryFolder();
        using var serve = new HilProcess(
            "serve",
            Repository.PathOf("examples/mixed.toml"),
            "--port",
            "0",
            "--store",
            folder.Path,
            "--json"
        );
        var url = JsonElement.Parse(await serve.ReadLineAsync()).GetProperty("url").GetString();

        var client = await OutsideTool.RunAsync(python, [Repository.PathOf("examples/client.py"), url]);

        Assert.StartsWith("http://127.0.0.1:", url, StringComparison.Ordinal);
        Assert.True(client.ExitCode == 0, client.Error);
        Assert.Equal(4, client.Out.Split("weakest UAV").Length - 1);
        Assert.Equal(130, await serve.SignalAsync("TERM"));
    }

    [SkippableFact]
    [Trait("Category", "Slow")]
    public async Task Under_systemd_it_reports_ready_and_stopping()
    {
        // A stand-in for systemd. .NET knows it by the parent's name, and then reports to a datagram socket.
        const string Manager = """
            import os, signal, socket, subprocess, sys
            with open('/proc/self/comm', 'w') as name: name.write('systemd')
            s = socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM); s.bind(sys.argv[1]); s.settimeout(100)
            child = subprocess.Popen(sys.argv[2:], env={**os.environ, 'NOTIFY_SOCKET': sys.argv[1]},
                                     stdout=subprocess.DEVNULL)
            try:
                print(s.recv(100).decode())
                child.send_signal(signal.SIGTERM)
                print(s.recv(100).decode())
                print(child.wait(60))
            finally: child.kill()
            """;
        Skip.IfNot(OperatingSystem.IsLinux(), "systemd is Linux's.");
        using var folder = new TemporaryFolder();

        var result = await OutsideTool.RunAsync(
            await OutsideTool.PythonWithAsync("socket"),
            [
                "-c",
                Manager,
                folder.PathOf("notify"),
                "dotnet",
                Cli.Assembly,
                "serve",
                Repository.PathOf("examples/switch.toml"),
                "--port",
                "0",
                "--store",
                folder.Path,
            ]
        );

        Assert.True(result.Out == "READY=1\nSTOPPING=1\n0\n", result.ToString());
    }

    private static void AssertSafe(TestService service)
    {
        var twins = service.Hosted.Simulator.Servers.Values.Select(server => server.Device).ToArray();
        Assert.All(twins.OfType<ISimulatedSurface>(), surface =>
            Assert.All(surface.Pattern.Levels.ToArray(), level => Assert.Equal(0, level))
        );
        Assert.False(twins.OfType<SimulatedFleet>().Single().Output);
    }
}
