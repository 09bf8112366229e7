using Hil.Bench.Jobs;
using Hil.Bench.Stations;
using Hil.Core.Input;
using Hil.Core.Surfaces;
using Hil.Host.Settings;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Mvc;
using UnitsNet;
using static System.FormattableString;

namespace Hil.Host.Service.Api;

/// <summary>Checks the AP, the patterns and the angles that a request names.</summary>
internal static class RequestInput
{
    public static Station StationOf(this BenchOperator bench, int ap)
    {
        var count = bench.Session.Bench.Scenario.AccessPoints.Count;
        if (ap < 0 || ap >= count)
        {
            throw new KeyNotFoundException(Invariant($"There is no AP {ap}; the bench has APs 0 to {count - 1}."));
        }

        return bench.Session.StationOf(ap);
    }

    /// <param name="name">What the request calls the levels.</param>
    public static Pattern PatternOf(this BenchOperator bench, int ap, int[]? levels, string name = "levels")
    {
        var board = bench.StationOf(ap).Controller.Capabilities;
        if (levels?.Length != board.ElementCount)
        {
            throw new InputException(
                Invariant($"{name} has {levels?.Length ?? 0} entries; AP {ap} has {board.ElementCount} elements.")
            );
        }

        var outOfRange = levels.AsSpan().IndexOfAnyExceptInRange(0, board.HighestLevel);
        if (outOfRange >= 0)
        {
            throw new InputException(
                Invariant($"{name}[{outOfRange}] is {levels[outOfRange]}; AP {ap} allows 0 to {board.HighestLevel}.")
            );
        }

        return new Pattern(Array.ConvertAll(levels, level => (ushort)level));
    }

    public static Pattern[] PatternsOf(this BenchOperator bench, int ap, int[][]? patterns)
    {
        if (patterns is not { Length: > 0 })
        {
            throw new InputException("patterns is empty; it must hold at least one list of levels.");
        }

        return [.. patterns.Select((levels, index) => bench.PatternOf(ap, levels, Invariant($"patterns[{index}]")))];
    }

    /// <param name="name">What the request calls the list.</param>
    public static Direction[] DirectionsOf(double[][]? pairs, string name)
    {
        Direction Read(double[] pair)
        {
            if (pair is not [var theta, var phi])
            {
                throw new InputException($"Each entry of {name} must be two angles in degrees, theta and phi.");
            }

            return DirectionInput.Json.Read(theta, phi);
        }

        return Array.ConvertAll(pairs ?? [], Read);
    }

    public static Frequency? FrequencyOf(double? hertz) =>
        hertz switch
        {
            null => null,
            >= 1e6 and <= 1e13 => Frequency.FromHertz(hertz.Value),
            _ => throw new InputException(Invariant($"frequency_hz is {hertz}; it must be from 1e6 to 1e13.")),
        };

    /// <summary>A file that was sent as the body, in any encoding that a file on the disk may have.</summary>
    public static async Task<string> TextAsync(HttpRequest request, string source)
    {
        using var bytes = new MemoryStream();
        await request.Body.CopyToAsync(bytes, request.HttpContext.RequestAborted);
        return TextDecoder.Decode(bytes.GetBuffer().AsSpan(0, (int)bytes.Length), source);
    }

    public static RouteHandlerBuilder WithLargeBody(this RouteHandlerBuilder route) =>
        route.WithMetadata(new RequestSizeLimitAttribute(ServiceOptions.MaxUploadBytes));
}
