using Hil.Bench.Flights;
using Hil.Bench.Procedures;
using Hil.Bench.Procedures.Reports;
using Hil.Bench.Store;
using Hil.Core.Input;
using Hil.Host.Runs;
using Hil.Reports;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.AspNetCore.Routing;
using static System.FormattableString;

namespace Hil.Host.Service.Api;

/// <summary>The routes that read the run store: lists, results, reports and exports.</summary>
internal static class RunRoutes
{
    private const int MostListed = 1000;
    private const int MostRatePoints = 200;

    public static void Map(RouteGroupBuilder api, RunStore store, ProcedureRegistry procedures)
    {
        StoredRun Run(string id) => store.Find(id) ?? throw new KeyNotFoundException("There is no such run.");

        api.MapGet("/runs", (int count = 100) => store.List(Limited(count)).Select(run => RunLine.Of(store, run)))
            .WithSummary("The newest runs.");
        api.MapGet("/runs/{id}", (string id) => Describe(Run(id))).WithSummary("A run's status, devices and notes.");
        api.MapGet("/runs/{id}/intervals", (string id, int first = 0, int count = 100) =>
                Run(id).Intervals(first).Take(Limited(count)).ToArray()
            )
            .WithSummary("Serving sets, rates, EVM and scores.");
        api.MapGet("/runs/{id}/rates", (string id) => RatePoint.Sample(Run(id), MostRatePoints))
            .WithSummary("Minimum and mean rate in up to 200 evenly spaced intervals.");
        api.MapGet("/runs/{id}/report", (string id, int? ap, HttpResponse response) =>
                Report(new RunFiles(Run(id), procedures), ap, response)
            )
            .WithSummary("The self-contained HTML report of the run, or of one AP's calibration.");
        api.MapGet("/runs/{id}/result", (string id, bool figures = false) =>
                Result(new RunFiles(Run(id), procedures), figures)
            )
            .WithSummary("What a procedure found, and on request its figures as SVG.");
        api.MapGet("/runs/{id}/export", (string id, string format, int? ap, CancellationToken cancellationToken) =>
                Export(new RunFiles(Run(id), procedures), format, ap, cancellationToken)
            )
            .WithSummary("A file, as hil runs export writes it.");
    }

    private static RunView Describe(StoredRun run) =>
        new(RunLine.Of(run.Store, run.Summary()), run.Devices(), run.Notes(), run.IntervalCount());

    private static ContentHttpResult Report(RunFiles files, int? ap, HttpResponse response)
    {
        var page = files.Page(ap);
        response.Headers.ContentSecurityPolicy = "default-src 'none'; img-src data:; style-src 'unsafe-inline'";
        return TypedResults.Text(page, "text/html; charset=utf-8");
    }

    private static ResultView Result(RunFiles files, bool withFigures)
    {
        var report = files.Report.Results ?? new ProcedureReport();
        var warnings = files.Run.Notes().Where(note => note.IsWarning).Select(note => note.Text);
        return new ResultView(
            report.Sentences,
            [.. warnings, .. report.Warnings],
            report.Tables,
            withFigures
                ? [.. report.Figures.Select(figure => new FigureView(figure.Caption, FigureRenderer.ToSvg(figure)))]
                : [],
            report.Values
        );
    }

    private static FileStreamHttpResult Export(
        RunFiles files,
        string format,
        int? ap,
        CancellationToken cancellationToken
    )
    {
        if (!RunExport.Extensions.TryGetValue(format, out var extension))
        {
            throw new InputException(
                $"format is {UserText.Quote(format)}; it must be one of {string.Join(", ", RunExport.Extensions.Keys)}."
            );
        }

        // The writers need a file that they can seek in. It goes when the reply has been sent.
        var path = Path.Combine(files.Run.Folder, $"download-{Guid.NewGuid():N}");
        RunExport.Write(files, format, path, ap, cancellationToken);
        var file = new FileStream(
            path,
            new FileStreamOptions { Options = FileOptions.DeleteOnClose | FileOptions.Asynchronous }
        );
        return TypedResults.File(file, "application/octet-stream", files.Run.Id + extension);
    }

    private static int Limited(int count)
    {
        if (count is not (>= 1 and <= MostListed))
        {
            throw new InputException(Invariant($"count is {count}; it must be from 1 to {MostListed}."));
        }

        return count;
    }
}
