using Hil.Bench.Jobs;
using Hil.Bench.Running;
using Hil.Bench.Store;
using Hil.Core.Input;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace Hil.Host.Service.Api;

internal static class JobRoutes
{
    public static void Map(RouteGroupBuilder api, BenchOperator bench, RunStore store)
    {
        var queue = bench.Queue;
        api.MapGet("/jobs", () => queue.Jobs).WithSummary("Every job that the service remembers, oldest first.");
        api.MapPost("/jobs", (JobRequest request) => TypedResults.Accepted((string?)null, Submit(bench, store, request)))
            .WithSummary("Queue a run, a calibration, a check or a resume.");
        api.MapGet("/jobs/{id:int}", (int id) => Found(queue.Jobs.FirstOrDefault(job => job.Id == id))).WithSummary("One job.");
        api.MapPost("/jobs/{id:int}/pause", (int id) => Found(queue.Pause(id))).WithSummary("Make the bench safe and hold the queue.");
        api.MapPost("/jobs/{id:int}/continue", (int id) => Found(queue.Continue(id))).WithSummary("Go on from the last committed chunk.");
        api.MapPost("/jobs/{id:int}/cancel", (int id) => Found(queue.Cancel(id))).WithSummary("End a job. Its readings stay in the store.");
        api.MapPost("/stop", async () => new StopView(await bench.StopAllAsync())).WithSummary("Cancel every job and make the bench safe at once.");
    }

    private static Job Found(Job? job) => job ?? throw new KeyNotFoundException("There is no such job.");

    private static Job Submit(BenchOperator bench, RunStore store, JobRequest request)
    {
        if (request.Resume is not { } id)
        {
            return bench.Submit(Settings(bench.Session.Bench.Settings, request));
        }

        return request == new JobRequest(Resume: id)
            ? bench.SubmitResume(store.Get(id))
            : throw new InputException("A resumed run keeps its own settings; send resume alone.");
    }

    private static RunSettings Settings(RunSettings usual, JobRequest request) =>
        usual with
        {
            Kind = request.Kind ?? RunKind.Run,
            Name = request.Name,
            Intervals = request.Intervals,
            RealTime = request.RealTime ?? usual.RealTime,
            Locate = request.Locate ?? usual.Locate,
            Compare = request.Compare ?? usual.Compare,
            AccuracyDb = request.AccuracyDb,
            DesignOn = request.DesignOn ?? usual.DesignOn,
            Association = usual.Association with
            {
                Rule = request.Rule ?? usual.Association.Rule,
                Patterns = request.Patterns ?? usual.Association.Patterns,
                Fairness = request.Fairness ?? usual.Association.Fairness,
            },
        };
}
