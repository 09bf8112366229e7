using System.Numerics;
using Hil.Bench.Measuring;
using Hil.Bench.Procedures;
using Hil.Bench.Procedures.Optimise;
using Hil.Bench.Running;
using Hil.Bench.Store;
using Hil.Core.Input;
using Hil.Core.Surfaces;
using Microsoft.Extensions.Logging.Abstractions;
using static System.FormattableString;

namespace Hil.Bench.Tests.Procedures;

public class ProcedureTests
{
    [Fact]
    public async Task A_procedure_that_fails_leaves_the_bench_safe_and_its_readings_stored()
    {
        await using var bench = await TestBench.StartAsync(Lab.Toml());
        var own = new Scripted("mine", async (context, token) =>
        {
            await context.ReadAsync(new PatternBatch(bench.RandomPatterns(5)), token);
            await context.ReadAsync(new PatternBatch([Pattern.Uniform(30, 2)]), token);
        });

        var refusal = await Assert.ThrowsAsync<InputException>(() =>
            RunnerWith(bench, own).StartAsync(Lab.Asking("mine")(bench.Bench.Settings), default)
        );

        Assert.Contains("level 2", refusal.Message, StringComparison.Ordinal);
        Assert.True(
            bench.Store.Get("latest").Summary()
                is { Procedure: "mine", Kind: RunKind.Other, Status: RunStatus.Failed, Readings: 5 }
        );
        bench.AssertSafe();
    }

    [Fact]
    public async Task A_resume_that_asks_for_other_patterns_is_stopped()
    {
        await using var bench = await TestBench.StartAsync(Lab.Toml());
        var calls = 0;
        var runner = RunnerWith(bench, new Scripted("mine", async (context, token) =>
            {
                await context.ReadAsync(new PatternBatch([bench.RandomPatterns(2)[calls++]]), token);
                throw new ProcedureException("cut short");
            }));
        await Assert.ThrowsAsync<ProcedureException>(() =>
            runner.StartAsync(Lab.Asking("mine")(bench.Bench.Settings), default)
        );

        var refusal = await Assert.ThrowsAsync<ProcedureException>(() =>
            runner.ResumeAsync(bench.Store.Get("latest"), default)
        );

        Assert.Contains("is not what the procedure asks for now", refusal.Message, StringComparison.Ordinal);
        Assert.Contains(
            "--plugin",
            (
                await Assert.ThrowsAsync<InputException>(() =>
                    bench.Runner.ResumeAsync(bench.Store.Get("latest"), default)
                )
            ).Message,
            StringComparison.Ordinal
        );
    }

    [Theory]
    [InlineData("measure")]
    [InlineData("manual")]
    [InlineData("Check")]
    [InlineData("my scan")]
    [InlineData("")]
    public void A_name_that_is_taken_or_malformed_is_refused(string name) =>
        Assert.Throws<InputException>(() => ProcedureRegistry.BuiltIn.With(new Scripted(name, null)));

    [Fact]
    public void A_range_has_its_ends_and_even_steps_in_either_direction()
    {
        var random = new Random(1);
        for (var trial = 0; trial < 500; trial++)
        {
            var (first, step, count) = (
                random.Next(-400, 400) / 10m,
                random.Next(1, 10) / 10m * ((2 * random.Next(2)) - 1),
                random.Next(2, 50)
            );
            var text = Invariant($"{first}:{first + (step * (count - 1))}:{Math.Abs(step)},7");

            var numbers = new ProcedureOptions(new Dictionary<string, string> { ["x"] = text }).Numbers("x", -90, 90);

            Assert.Equal([.. Enumerable.Range(0, count).Select(i => (double)(first + (step * i))), 7], numbers);
        }
    }

    [Theory]
    [InlineData("keysight-pna", 1.5)]
    [InlineData("rs-nrp", 4)]
    public async Task Optimise_comes_near_the_best_pattern_even_when_it_is_resumed(
        string receiver,
        double readingsPerElement
    )
    {
        await using var bench = await TestBench.StartAsync(
            Lab.Toml(
                Lab.Faulty + "coupling = 0.05\ndirect_leakage = 0.2",
                "columns = 8\nrows = 8\nlevels = 2",
                receiver
            )
        );
        var blocks = 0;
        var run = await bench.InterruptAsync(Lab.Asking("optimise", "theta=25 phi=40"), step =>
            step is ReadingsTaken && ++blocks == 2
        );

        await bench.Runner.ResumeAsync(run, default);

        // With fixed coupling the reading is linear in the elements, so the best pattern is a half plane of their
        // effects.
        var direction = Direction.FromDegrees(25, 40);
        Complex Alone(int element) =>
            bench.Truth(
                new Pattern([.. Enumerable.Range(0, 64).Select(n => (ushort)(n == element ? 1 : 0))]),
                direction
            );
        var effects = Enumerable.Range(0, 64).Select(n => Alone(n) - Alone(-1)).ToArray();
        var best = Enumerable
            .Range(0, 720)
            .Max(half =>
                effects
                    .Where(effect => Math.Cos(effect.Phase - (half * Math.PI / 360)) > 0)
                    .Aggregate(Alone(-1), Complex.Add)
                    .Magnitude
            );
        var found = bench.Truth(new Pattern(run.Result<OptimiseResult>().Levels), direction).Magnitude;
        Assert.InRange(20 * Math.Log10(found / best), -0.5, 0.001);
        Assert.InRange(Lab.Rows(run).Length, 64, readingsPerElement * 64);
    }

    [Fact]
    public async Task Optimise_raises_one_port_against_another()
    {
        await using var bench = await TestBench.StartAsync(TestBench.Example("switch"));

        var run = await bench.RunAsync(Lab.Asking("optimise", "port=0 against=1"));

        var truth = bench.Simulator.Stations[0].Surface.Truth;
        var outputs = bench
            .Simulator.Truth.ChannelAt(0)
            .At(0)
            .Outputs(truth.Weights(new Pattern(run.Result<OptimiseResult>().Levels)), truth.Leakage);
        Assert.InRange(20 * Math.Log10(outputs[0].Magnitude / outputs[1].Magnitude), 25, 200);
        Assert.Equal([0, 1], MeasuredRows.ChunksOf(run).Select(chunk => chunk.Port.Value).Distinct());
    }

    private static BenchRunner RunnerWith(TestBench bench, Procedure procedure) =>
        new(bench.Session, bench.Store, NullLogger.Instance) { Procedures = ProcedureRegistry.BuiltIn.With(procedure) };

    private sealed class Scripted(string name, Func<ProcedureContext, CancellationToken, Task> run) : SurfaceProcedure
    {
        public override string Name => name;

        public override string Description => "A test's own.";

        public override Task RunAsync(ProcedureContext context, CancellationToken cancellationToken) =>
            run(context, cancellationToken);
    }
}
