using System.Text.Json;
using Hil.Bench.Jobs;
using Hil.Bench.Store;
using Hil.Core.Input;
using Hil.Drivers;
using Microsoft.AspNetCore.Http;

namespace Hil.Host.Service.Api;

/// <summary>Turns a failure into a problem document with the same sentence that the command line would print.</summary>
internal static class ProblemReplies
{
    public static async Task InvokeAsync(HttpContext http, RequestDelegate next)
    {
        try
        {
            await next(http);
        }
        catch (Exception e) when (!http.Response.HasStarted && Describe(e) is var (status, detail))
        {
            await Results.Problem(detail, statusCode: status).ExecuteAsync(http);
        }
    }

    private static (int Status, string Detail)? Describe(Exception e) =>
        e switch
        {
            InputException => (StatusCodes.Status400BadRequest, e.Message),
            BadHttpRequestException { InnerException: JsonException json } => (
                StatusCodes.Status400BadRequest,
                $"The body has an unknown key or a value that is not allowed at {json.Path}; "
                    + "/openapi/v1.json lists what is."
            ),
            BadHttpRequestException bad => (bad.StatusCode, e.Message),
            KeyNotFoundException => (StatusCodes.Status404NotFound, e.Message),
            BenchBusyException => (StatusCodes.Status409Conflict, e.Message),
            OperationCanceledException => (StatusCodes.Status409Conflict, "The bench was stopped."),
            DeviceException => (StatusCodes.Status502BadGateway, e.Message),
            StoreException => (StatusCodes.Status500InternalServerError, e.Message),
            _ => null,
        };
}
