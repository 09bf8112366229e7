using System.Text;
using System.Text.Json;
using Hil.Host.CommandLine;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Hosting;
using static System.FormattableString;

namespace Hil.Host.Service;

/// <summary>
/// The event stream. Each event is the whole state, serialised once for all listeners, so a slow listener only misses
/// events, one that reconnects needs no replay, and a measurement never waits for either.
/// </summary>
internal sealed class StateFeed(LiveState state, TimeProvider clock) : BackgroundService
{
    public const int MaxListeners = 200;

    private static readonly TimeSpan Period = TimeSpan.FromMilliseconds(250);
    private static readonly TimeSpan Heartbeat = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan WriteDeadline = TimeSpan.FromSeconds(20);

    private volatile StateEvent _newest = new([]);
    private int _listeners;

    public int Listeners => _listeners;

    public async Task ServeAsync(HttpContext http, CancellationToken stopping)
    {
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(http.RequestAborted, stopping);
        try
        {
            if (Interlocked.Increment(ref _listeners) > MaxListeners)
            {
                var reason = Invariant($"{MaxListeners} event streams are open, which is the most allowed.");
                await Results.Problem(reason, statusCode: StatusCodes.Status429TooManyRequests).ExecuteAsync(http);
                return;
            }

            http.Response.ContentType = "text/event-stream";
            while (true)
            {
                var sent = _newest;
                deadline.CancelAfter(WriteDeadline);
                await http.Response.Body.WriteAsync(sent.Bytes, deadline.Token);
                await sent.Superseded.Task.WaitAsync(deadline.Token);
            }
        }
        catch (OperationCanceledException)
        {
            // The listener left or stalled, or the service is stopping.
        }
        finally
        {
            Interlocked.Decrement(ref _listeners);
        }
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(Period, clock);
        var version = -1L;
        var published = clock.GetTimestamp();
        do
        {
            if (version != state.Version || clock.GetElapsedTime(published) >= Heartbeat)
            {
                version = state.Version;
                published = clock.GetTimestamp();
                Publish();
            }
        } while (await timer.WaitForNextTickAsync(stoppingToken));
    }

    private void Publish()
    {
        var json = JsonSerializer.Serialize(state.View(), JsonFormat.Options);
        var previous = _newest;
        _newest = new StateEvent(Encoding.UTF8.GetBytes($"event: state\ndata: {json}\n\n"));
        previous.Superseded.SetResult();
    }

    private sealed record StateEvent(byte[] Bytes)
    {
        public TaskCompletionSource Superseded { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);
    }
}
