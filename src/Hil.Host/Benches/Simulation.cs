using Hil.Bench.Files;
using Hil.Core.Channels.Files;
using Hil.Core.Scenarios;
using Hil.SimulatedDevices.Benches;

namespace Hil.Host.Benches;

/// <summary>
/// Starts a twin for each device that a bench file marks as simulated. The bench library never sees the simulator, so
/// the two meet here.
/// </summary>
internal static class Simulation
{
    /// <param name="noiseDraw">Lets a resumed run meet new noise rather than that of its beginning again.</param>
    public static SimulatedBench Start(BenchFile bench, bool pty = false, long noiseDraw = 0)
    {
        var (errors, links, stations) = Read(bench, pty);
        if (stations.Length > 0 && bench.Scenario.Channel is IChannelFile)
        {
            // A bad channel file is refused now, and not by a twin in mid-run.
            _ = bench.Scenario.ChannelAt(0);
        }

        var simulator = new SimulatedBench(bench.Scenario, errors, links, noiseDraw);
        try
        {
            Array.ForEach(stations, simulator.Add);
            if (bench.Fleet is { IsSimulated: true } fleet)
            {
                simulator.AddFleet(fleet.Name);
            }

            return simulator;
        }
        catch
        {
            simulator.Dispose();
            throw;
        }
    }

    /// <summary>
    /// Reads what the bench file says of its twins, and returns the designs of the simulated stations. Real stations
    /// are checked too, so that a mistake in a <c>simulation</c> table or a profile shows before any device is opened.
    /// </summary>
    public static (SurveyErrors Errors, LinkDesign Links, StationDesign[] Stations) Read(
        BenchFile bench,
        bool pty = false
    )
    {
        var links = LinkDesign.Read(bench.Simulation, pty);
        var errors = ReadSurveyErrors(bench);
        var designs = bench.Stations.Select(station => TwinDesigns.OfStation(station, bench)).ToArray();
        bench.Simulation.RejectUnknownKeys();
        if (bench.Fleet is { } fleet)
        {
            TwinDesigns.RequireKnownModel(fleet, models: []);
        }

        return (errors, links, [.. designs.Where((_, index) => bench.Stations[index].IsSimulated)]);
    }

    private static SurveyErrors ReadSurveyErrors(BenchFile bench)
    {
        var errors = SurveyErrors.Read(bench.Simulation);
        if (bench.Scenario.Channel is not IChannelFile file)
        {
            return errors;
        }

        var changesChannel = errors.Position > 0 || errors.Wander > 0 || (errors.TiltDegrees > 0 && file is FieldFile);
        if (changesChannel)
        {
            throw bench.Simulation.Error(
                $"moves APs or UAVs, which cannot change the channel in {file.Path}; "
                    + "to try a wrong survey, change the positions in the scenario instead"
            );
        }

        return errors;
    }
}
