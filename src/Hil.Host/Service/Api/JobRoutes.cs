using System.Text.Json;
using Hil.Bench.Jobs;
using Hil.Bench.Procedures;
using Hil.Bench.Running;
using Hil.Bench.Store;
using Hil.Core.Input;
using Hil.Host.Settings;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace Hil.Host.Service.Api;

/// <summary>The routes that queue, pause, continue and cancel jobs.</summary>
internal static class JobRoutes
{
    public static void Map(RouteGroupBuilder api, BenchOperator bench, RunStore store)
    {
        var queue = bench.Queue;
        var lists = new PatternLists();
        api.MapGet("/procedures", () => bench.Procedures.Procedures.Select(ProcedureView.Of))
            .WithSummary("The kinds of job, and their options.");
        api.MapPost("/aps/{ap:int}/pattern-lists", (int ap, HttpRequest request) =>
                UploadAsync(bench, lists, ap, request)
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

    private static async Task<PatternListView> UploadAsync(
        BenchOperator bench,
        PatternLists lists,
        int ap,
        HttpRequest request
    )
    {
        var text = await RequestInput.TextAsync(request, PatternLists.Source);
        return lists.Add(text, bench.StationOf(ap).Spec.Surface);
    }

    private static Job Found(Job? job) => job ?? throw new KeyNotFoundException("There is no such job.");

    private static Job Submit(BenchOperator bench, RunStore store, PatternLists lists, JobRequest request)
    {
        if (request.Resume is not { } id)
        {
            return bench.Submit(SettingsOf(request, bench, lists));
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

    /// <summary>A procedure's option is text, so a number or a list is taken as it would be typed.</summary>
    private static string? TextOf(JsonElement value) =>
        value.ValueKind switch
        {
            JsonValueKind.Null => null,
            JsonValueKind.Array => string.Join(',', value.EnumerateArray()),
            _ => value.ToString(),
        };

    private static RunSettings SettingsOf(JobRequest request, BenchOperator bench, PatternLists lists)
    {
        var defaults = bench.Session.Bench.Settings;
        var association = new AssociationOverrides
        {
            Rule = request.Rule,
            Patterns = request.Patterns,
            Fairness = request.Fairness,
        };
        var overrides = new RunOverrides
        {
            Procedure = ProcedureOf(bench.Procedures, request.Kind ?? "run"),
            Name = request.Name,
            Aps = request.Ap is { } ap ? [ap] : null,
            Gate = request.Gate,
            AccuracyDb = request.AccuracyDb,
            Options = (request.Options ?? []).Select(option => (option.Key, TextOf(option.Value))),
            Patterns = request.PatternList is { } list ? lists.Get(list) : null,
            Association = association.ApplyTo(defaults.Association),
            Intervals = request.Intervals,
            Compare = request.Compare,
            Locate = request.Locate,
            RealTime = request.RealTime,
            DesignOn = request.DesignOn,
        };
        return overrides.ApplyTo(defaults);
    }
}
