using System.CommandLine;
using System.Diagnostics;
using Hil.Association;
using Hil.Association.Rates;
using Hil.Association.Rules;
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
    private readonly AssociationArguments _association;

    public AssociateCommand()
        : base("associate", "Choose serving APs and patterns for one interval, on the model alone.")
    {
        Add(_scenario);
        _association = new AssociationArguments(this);
        Add(_seed);
        Add(_repeat);
        SetAction((arguments, cancellationToken) => Task.Run(() => Run(arguments, cancellationToken), cancellationToken));
    }

    private void Run(ParseResult arguments, CancellationToken cancellationToken)
    {
        var (file, _) = ScenarioFiles.Load(arguments.GetValue(_scenario), arguments.GetValue(_seed));
        var options = _association.Override(file.Options, arguments);
        (HallState Hall, Decision Decision, double Seconds) Solve()
        {
            var start = Stopwatch.GetTimestamp();
            var hall = HallState.FromModel(file.Scenario);
            return (hall, Associator.Decide(hall, options, cancellationToken), Stopwatch.GetElapsedTime(start).TotalSeconds);
        }

        var (hall, decision, seconds) = Solve();
        if (arguments.GetValue(_repeat) is { } repeat)
        {
            seconds = Enumerable.Range(0, repeat).Select(_ => ((hall, decision, seconds) = Solve()).seconds).Median();
        }

        var metrics = RateMetrics.Of(decision.Rates, hall.Streams, file.Consumption.Of(decision));
        Print(new Terminal(arguments), hall, decision, metrics, seconds, compiled: arguments.GetValue(_repeat) is not null);
    }

    private static void Print(Terminal terminal, HallState hall, Decision decision, RateMetrics metrics, double seconds, bool compiled)
    {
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
                            (set, k) => Surrogate.TraceBounds(set.Select(l => decision.Scores[l][k]), hall.Scenario.Uavs[k].Antennas.Count)
                        )
                        .Select(bounds => new[] { bounds.Lower, bounds.Upper }),
                    metrics.MinRate,
                    metrics.MeanRate,
                    metrics.Jain,
                    metrics.EnergyEfficiency,
                    SolveSeconds = seconds,
                }
            );
            return;
        }

        terminal.WriteTable(
            ["UAV", "serving APs", "bit/s/Hz"],
            decision.Serving.Select((set, k) => new[] { Invariant($"{k}"), string.Join(' ', set), Invariant($"{decision.Rates[k]:F3}") })
        );
        terminal.Out.WriteLine(
            Invariant(
                $"minimum {metrics.MinRate:F3} and mean {metrics.MeanRate:F3} bit/s/Hz, Jain {metrics.Jain:F3}, {metrics.EnergyEfficiency:G4} bit/s/Hz/W"
            )
        );
        terminal.Out.WriteLine(
            Invariant($"solved in {seconds * 1e3:F1} ms{(compiled ? "" : ", compilation included; --repeat times the solve alone")}")
        );
    }
}
