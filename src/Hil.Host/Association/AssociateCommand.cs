using System.CommandLine;
using System.Diagnostics;
using Hil.Association;
using Hil.Association.Rates;
using Hil.Association.Rules;
using Hil.Core.Channels;
using Hil.Core.Channels.Files;
using Hil.Core.Scenarios;
using Hil.Host.CommandLine;
using MathNet.Numerics.Statistics;
using static System.FormattableString;

namespace Hil.Host.Association;

/// <summary><c>hil associate</c>: one interval, on the model alone.</summary>
internal sealed class AssociateCommand : Command
{
    private readonly Argument<string?> _scenario = new("SCENARIO")
    {
        Description = "A scenario file. Default: the paper's hall.",
        Arity = ArgumentArity.ZeroOrOne,
    };
    private readonly Option<int?> _seed = CheckedOption.Count(
        "--seed",
        "Draw positions and shadowing from this seed instead of the file's.",
        0,
        int.MaxValue
    );
    private readonly Option<int?> _repeat = CheckedOption.Count(
        "--repeat",
        "Solve N times from scratch, after one untimed solve that compiles the code, and report the median time.",
        1,
        100_000
    );
    private readonly Option<double?> _hold = AssociationArguments.Hold(
        "Design patterns that last this long, such as 500ms, and report each UAV's mean rate over that time."
    );

    private readonly AssociationArguments _association;

    public AssociateCommand()
        : base("associate", "Choose serving APs and patterns for one interval, on the model alone.")
    {
        Add(_scenario);
        _association = new AssociationArguments(this);
        Add(_hold);
        Add(_seed);
        Add(_repeat);
        SetAction(
            (arguments, cancellationToken) => Task.Run(() => Run(arguments, cancellationToken), cancellationToken)
        );
    }

    private void Run(ParseResult arguments, CancellationToken cancellationToken)
    {
        var (file, _) = ScenarioFiles.Load(arguments.GetValue(_scenario), arguments.GetValue(_seed));
        var options = _association.Override(file.Options, arguments);
        var hold = TimeSpan.FromSeconds(arguments.GetValue(_hold) ?? 0);
        var terminal = new Terminal(arguments);
        foreach (var warning in Warnings(file.Scenario, hold))
        {
            terminal.Warn(warning);
        }

        (HallState Hall, Decision Decision, double Seconds) Solve()
        {
            var start = Stopwatch.GetTimestamp();
            var hall = HeldPatterns.State(file.Scenario, hold, options.Threads);
            return (
                hall,
                Associator.Decide(hall, options, cancellationToken),
                Stopwatch.GetElapsedTime(start).TotalSeconds
            );
        }

        var (hall, decision, seconds) = Solve();
        if (arguments.GetValue(_repeat) is { } repeat)
        {
            SolverWarmUp.WaitUntilDone();
            var times = new double[repeat];
            for (var i = 0; i < repeat; i++)
            {
                times[i] = Solve().Seconds;
            }

            seconds = times.Median();
        }

        if (hold > TimeSpan.Zero)
        {
            decision = decision with { Rates = HeldPatterns.MeanRates(file.Scenario, decision, hold) };
        }

        var metrics = RateMetrics.Of(decision.Rates, hall.Streams, file.Consumption.Of(decision));
        Print(terminal, hall, decision, metrics, seconds, compiled: arguments.GetValue(_repeat) is not null);
    }

    private static IEnumerable<string> Warnings(Scenario scenario, TimeSpan hold)
    {
        if (HallWarnings.BehindSurfaces(scenario) is { } behind)
        {
            yield return behind;
        }

        var aps = Enumerable.Range(0, scenario.AccessPoints.Count);
        if (
            hold > TimeSpan.Zero
            && scenario.Channel is IChannelFile file
            && scenario.Uavs.Any(uav => !uav.IsStill)
            && aps.All(ap => scenario.ChannelAt(ap).IsStill)
        )
        {
            yield return $"{file.Path} says nothing of motion, so these are the patterns and rates of standing still. "
                + "To design for a flight, give a ray file with doppler_hz.";
        }
    }

    private static void Print(
        Terminal terminal,
        HallState hall,
        Decision decision,
        RateMetrics metrics,
        double seconds,
        bool compiled
    )
    {
        var flatBand = FlatBand.Of(hall.Scenario);
        if (terminal.Json)
        {
            terminal.WriteJson(
                new
                {
                    decision.Scores,
                    decision.Serving,
                    Patterns = decision.Drives,
                    decision.Rates,
                    TraceBounds = decision
                        .Serving.Select(
                            (set, k) =>
                                Surrogate.TraceBounds(
                                    set.Select(l => decision.Scores[l][k]),
                                    hall.Scenario.Uavs[k].Antennas.Count
                                )
                        )
                        .Select(bounds => new[] { bounds.Lower, bounds.Upper }),
                    metrics.MinRate,
                    metrics.MeanRate,
                    metrics.Jain,
                    metrics.EnergyEfficiency,
                    FlatBandHz = flatBand?.Hertz,
                    SolveSeconds = seconds,
                }
            );
            return;
        }

        terminal.WriteTable(
            ["UAV", "serving APs", "bit/s/Hz"],
            decision.Serving.Select(
                (set, k) => new[] { Invariant($"{k}"), string.Join(' ', set), Invariant($"{decision.Rates[k]:F3}") }
            )
        );
        terminal.Out.WriteLine(
            Invariant($"minimum {metrics.MinRate:F3} and mean {metrics.MeanRate:F3} bit/s/Hz, ")
                + Invariant($"Jain {metrics.Jain:F3}, {metrics.EnergyEfficiency:G4} bit/s/Hz/W")
        );
        if (flatBand is { } band)
        {
            terminal.Out.WriteLine(
                Invariant($"the channel is flat over {band.Megahertz:G2} MHz; rates assume no wider band")
            );
        }

        terminal.Out.WriteLine(
            Invariant($"solved in {seconds * 1e3:F1} ")
                + Invariant($"ms{(compiled ? "" : ", compilation included; --repeat times the solve alone")}")
        );
    }
}
