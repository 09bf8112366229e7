using Hil.Association;
using Hil.Association.Patterns;
using Hil.Core.Scenarios;
using Hil.Core.Surfaces;
using Hil.Host.CommandLine;
using UnitsNet;

namespace Hil.Host.Association;

/// <summary>
/// Loading and compiling the solver takes several times as long as one solve. So while the command line and the
/// scenario are being read, a second core solves a tiny hall and prints its table to nowhere.
/// </summary>
internal static class SolverWarmUp
{
    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(10);
    private static Thread? _thread;

    public static void Start()
    {
        if (Environment.ProcessorCount > 1)
        {
            _thread = new Thread(Run) { IsBackground = true, Name = "solver warm-up" };
            _thread.Start();
        }
    }

    /// <summary>For a solve that is timed, and so needs the second core too.</summary>
    public static void WaitUntilDone() => _thread?.Join(LongestWait);

    internal static void Run()
    {
        var surface = new Surface(columns: 4, rows: 4, Length.FromMillimeters(5), Length.FromMillimeters(25));
        var noise = Power.FromWatts(1e-12);
        AccessPoint ApAt(double x) => new(Position.FromMeters(x, 0, 10), surface, noise);
        Uav UavAt(double x) => new([new Antenna(Position.FromMeters(x, 1, 5), Power.FromWatts(0.1))], ServingAps: 2);

        var scenario = new Scenario([ApAt(0), ApAt(5), ApAt(10)], [UavAt(1), UavAt(8)]);
        var options = new AssociationOptions { Patterns = PatternMethod.Joint, Threads = 1 };
        Associator.Decide(HallState.FromModel(scenario), options);
        TextTable.Write(TextWriter.Null, ["UAV"], [["0"]]);
    }
}
