using System.Text.Json;
using Hil.Bench.Jobs;
using Hil.Bench.Procedures;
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
        var lists = new PatternLists();
        api.MapGet("/procedures", () => bench.Procedures.Procedures.Select(ProcedureView.Of))
            .WithSummary("The kinds of job, and their options.");
        api.MapPost("/aps/{ap:int}/pattern-lists", async (int ap, HttpRequest request) =>
                lists.Add(await ApInput.TextAsync(request, "the uploaded patterns"), bench.StationOf(ap).Spec.Surface)
            )
            .WithLargeBody()
            .WithSummary("Read the pattern file in the body, and keep it for a job.");
        api.MapGet("/jobs", () => queue.Jobs).WithSummary("Every job that the service remembers, oldest first.");
        api.MapPost("/jobs", (JobRequest request) =>
                TypedResults.Accepted((string?)null, Submit(bench, store, lists, request))
            )
            .WithSummary("Queue a procedure or a resume.");
        api.MapGet("/jobs/{id:int}", (int id) => Found(queue.Jobs.FirstOrDefault(job => job.Id == id)))
            .WithSummary("One job.");
        api.MapPost("/jobs/{id:int}/pause", (int id) => Found(queue.Pause(id)))
            .WithSummary("Make the bench safe and hold the queue.");
        api.MapPost("/jobs/{id:int}/continue", (int id) => Found(queue.Continue(id)))
            .WithSummary("Go on from the last committed chunk.");
        api.MapPost("/jobs/{id:int}/cancel", (int id) => Found(queue.Cancel(id)))
            .WithSummary("End a job. Its readings stay in the store.");
        api.MapPost("/stop", async () => new StopView(await bench.StopAllAsync()))
            .WithSummary("Cancel every job and make the bench safe at once.");
    }

    private static Job Found(Job? job) => job ?? throw new KeyNotFoundException("There is no such job.");

    private static Job Submit(BenchOperator bench, RunStore store, PatternLists lists, JobRequest request)
    {
        if (request.Resume is not { } id)
        {
            var settings = Settings(bench.Session.Bench.Settings, request) with
            {
                Procedure = ProcedureOf(bench.Procedures, request.Kind ?? "run"),
                Patterns = request.PatternList is { } list ? lists.Get(list) : null,
            };
            return bench.Submit(settings);
        }

        if (request != new JobRequest(Resume: id))
        {
            throw new InputException("A resumed run keeps its own settings; send resume alone.");
        }

        return bench.SubmitResume(store.Get(id));
    }

    private static string ProcedureOf(ProcedureRegistry registry, string kind)
    {
        var names = registry.Procedures.Select(procedure => procedure.Name).ToArray();
        return names.FirstOrDefault(name => name.Equals(kind, StringComparison.OrdinalIgnoreCase))
            ?? throw new InputException(
                $"$.kind is {UserText.Quote(kind)}; it must be one of {string.Join(", ", names)}."
            );
    }

    /// <summary>An option is text. A number or a list is taken as it would be typed.</summary>
    private static string TextOf(JsonElement value) =>
        value.ValueKind == JsonValueKind.Array ? string.Join(',', value.EnumerateArray()) : value.ToString();

    private static RunSettings Settings(RunSettings usual, JobRequest request) =>
        usual with
        {
            Aps = request.Ap is { } ap ? [ap] : [],
            Gate = request.Gate,
            Options = (request.Options ?? [])
                .Where(option => option.Value.ValueKind != JsonValueKind.Null)
                .ToDictionary(option => option.Key, option => TextOf(option.Value)),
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
