using Microsoft.Extensions.Hosting;

namespace Hil.Host.Benches;

/// <summary>Leaves signals to the command line, which already turns them into cancellation.</summary>
internal sealed class CommandLifetime : IHostLifetime
{
    public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
}
