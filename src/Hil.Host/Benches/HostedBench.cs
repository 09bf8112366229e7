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

    /// <param name="pty">Whether simulated serial devices go on pseudo-terminals.</param>
    /// <param name="noiseDraw">Chooses the simulator's noise, so that a resumed run does not repeat it.</param>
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
            var session = await BenchSession.OpenAsync(
                bench,
                simulator.Resources,
                logger,
                TimeProvider.System,
                cancellationToken
            );
            return new HostedBench(simulator, session);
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
