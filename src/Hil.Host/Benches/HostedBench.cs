using Hil.Bench.Files;
using Hil.Bench.Stations;
using Hil.SimulatedDevices.Benches;
using Microsoft.Extensions.Logging;

namespace Hil.Host.Benches;

/// <summary>
/// A bench's simulated devices, if it has any, and a session on all its devices. The session closes first, so that it
/// can make them safe.
/// </summary>
internal sealed class HostedBench(SimulatedBench simulator, BenchSession session) : IAsyncDisposable
{
    public SimulatedBench Simulator => simulator;

    public BenchSession Session => session;

    public static async Task<HostedBench> StartAsync(
        BenchFile bench,
        ILogger logger,
        CancellationToken cancellationToken,
        bool pty = false,
        long noiseDraw = 0
    )
    {
        var simulator = Simulation.Start(bench, pty, noiseDraw);
        try
        {
            return new HostedBench(
                simulator,
                await BenchSession.OpenAsync(bench, simulator.Resources, logger, TimeProvider.System, cancellationToken)
            );
        }
        catch
        {
            simulator.Dispose();
            throw;
        }
    }

    public async ValueTask DisposeAsync()
    {
        await session.DisposeAsync();
        simulator.Dispose();
    }
}
