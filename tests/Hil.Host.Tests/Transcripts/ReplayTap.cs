using Hil.Drivers;
using Hil.Drivers.Connections;
using Hil.Drivers.Transports;
using Hil.SimulatedDevices.Replay;

namespace Hil.Host.Tests.Transcripts;

/// <summary>
/// Leads each link that a device's driver makes to the server of the next recorded one, at the recorded times.
/// </summary>
internal sealed class ReplayTap(RecordedDevice device, string stateFolder) : LinkTap(TimeProvider.System), IDisposable
{
    private readonly ReplayServer[] _servers = [.. device.Links.Select(link => new ReplayServer(link))];
    private int _made;

    public string Resource =>
        _servers.FirstOrDefault()?.Resource
        ?? throw new InvalidOperationException($"{device.Name} has no link to replay.");

    public string Mismatch =>
        _servers.Select(server => server.Mismatch).FirstOrDefault(mismatch => mismatch is not null)
        ?? (_made > _servers.Length ? $"{device.Links[^1].Place}: the driver made a link after this last one." : null);

    // The masked host is never looked up, and a table's position is not kept among the user's own.
    public override DeviceOptions Attach(DeviceOptions options) =>
        base.Attach(options) with
        {
            Resource = Resource,
            StateFolder = stateFolder,
        };

    public override async Task<ITransport> ConnectAsync(
        VisaResource resource,
        Func<VisaResource, Task<ITransport>> connect
    )
    {
        _made += Mismatch is null ? 1 : 0;
        if (Mismatch is { } mismatch)
        {
            throw new DeviceException(device.Name, mismatch);
        }

        var steps = device.Links[_made - 1].Steps;
        return steps.FirstOrDefault()?.Kind switch
        {
            StepKind.Refused => throw new IOException("the link was refused"),
            StepKind.Unanswered => throw new TimeoutException(),
            _ => new TimedTransport(await connect(VisaResource.Parse(_servers[_made - 1].Resource)), steps, Clock),
        };
    }

    /// <summary>The first thing that is left over, or null.</summary>
    public string Verify(TimeSpan grace) =>
        _servers.Take(_made).Select(server => server.Verify(grace)).FirstOrDefault(problem => problem is not null)
        ?? (_made < _servers.Length ? $"{device.Links[_made].Place}: the driver never made this link." : null);

    public void Dispose() => Array.ForEach(_servers, server => server.Dispose());

    private sealed class TimedTransport(ITransport inner, List<RecordedStep> steps, LinkClock clock) : ITransport
    {
        private int _next;

        public bool MarksEnd => inner.MarksEnd;

        public Task WriteAsync(ReadOnlyMemory<byte> message, TimeSpan allowed, CancellationToken cancellationToken)
        {
            Pass(steps.FindIndex(_next, step => step.Kind == StepKind.Request));
            return inner.WriteAsync(message, allowed, cancellationToken);
        }

        // When these are sent depends on the load of the machine.
        public Task WriteOnTimerAsync(
            ReadOnlyMemory<byte> message,
            TimeSpan allowed,
            CancellationToken cancellationToken
        ) => Task.CompletedTask;

        public async Task<(int Count, bool End)> ReadAsync(
            Memory<byte> buffer,
            TimeSpan allowed,
            CancellationToken cancellationToken
        )
        {
            // A datagram's server has no connection to hang up.
            if (inner is UdpTransport && steps.ElementAtOrDefault(_next) is { Kind: StepKind.Lost })
            {
                throw new IOException("the datagram was refused");
            }

            var read = await inner.ReadAsync(buffer, allowed, cancellationToken);
            Pass(_next + steps.Skip(_next).TakeWhile(step => step.Kind == StepKind.Reply).Count() - 1);
            return read;
        }

        public ValueTask DisposeAsync() => inner.DisposeAsync();

        private void Pass(int step)
        {
            if (step >= _next)
            {
                clock.Set(steps[step].Time);
                _next = step + 1;
            }
        }
    }
}
