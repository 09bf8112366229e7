using Hil.Bench.Flights;
using Hil.Bench.Store;
using Hil.Core.Input;
using Hil.Host.Runs;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using static System.FormattableString;

namespace Hil.Host.Service.Api;

internal static class RunRoutes
{
    private const int MostListed = 1000;

    public static void Map(RouteGroupBuilder api, RunStore store)
    {
        StoredRun Run(string id) => store.Find(id) ?? throw new KeyNotFoundException("There is no such run.");

        api.MapGet("/runs", (int count = 100) => store.List(Limited(count))).WithSummary("The newest runs.");
        api.MapGet("/runs/{id}", (string id) => Describe(Run(id))).WithSummary("A run's status, devices and notes.");
        api.MapGet("/runs/{id}/intervals", (string id, int first = 0, int count = 100) => Run(id).Intervals(first).Take(Limited(count)).ToArray())
            .WithSummary("Serving sets, rates, EVM and scores.");
        api.MapGet("/runs/{id}/rates", (string id) => RatePoint.Sample(Run(id), 200))
            .WithSummary("Minimum and mean rate in up to 200 evenly spaced intervals.");
        api.MapGet("/runs/{id}/report", (string id, int? ap, HttpResponse response) =>
            {
                var page = RunFiles.Page(Run(id), ap).ToString();
                response.Headers.ContentSecurityPolicy = "default-src 'none'; img-src data:; style-src 'unsafe-inline'";
                return TypedResults.Text(page, "text/html; charset=utf-8");
            })
            .WithSummary("The self-contained HTML report of the run, or of one AP's calibration.");
    }

    private static RunView Describe(StoredRun run) => new(run.Summary(), run.Devices(), run.Notes(), run.IntervalCount());

    private static int Limited(int count) =>
        count is >= 1 and <= MostListed ? count : throw new InputException(Invariant($"count is {count}; it must be from 1 to {MostListed}."));
}
