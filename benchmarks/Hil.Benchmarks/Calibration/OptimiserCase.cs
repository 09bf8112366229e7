using System.Numerics;
using Hil.Calibration.Measurements;
using Hil.Calibration.Optimising;
using Hil.Core.Channels;
using Hil.Core.Input;
using Hil.Core.Kernels;
using Hil.Core.Randomness;
using Hil.Core.Responses;
using Hil.Core.Surfaces;
using Hil.SimulatedDevices.Physics;
using Hil.SimulatedDevices.Physics.Surfaces;
using static System.FormattableString;

namespace Hil.Benchmarks.Calibration;

/// <summary>
/// A surface from the simulator's physics, lit from a random direction for each port, for a search to be judged on.
/// </summary>
internal sealed class OptimiserCase
{
    private const string Built = """
        [simulation]
        wavenumber_error = 0.04
        feeder_loss = 3
        gain_error_db = 1
        phase_error_deg = 10
        off_leakage = 0.08
        direct_leakage = 0.05
        coupling = 0.06
        coupling_kind = "pattern-dependent"

        """;

    private const int TypicalCount = 64;
    private const int Phases = 72;
    private const int LocalSearchStarts = 3;

    private readonly SurfaceResponse _truth;
    private readonly BiasNetwork _bias;
    private readonly Direction[] _sources;
    private readonly Random _noise;

    /// <param name="kind">"pin", "varactor" with 16 levels, or "waveguides": PIN diodes that load their feed.</param>
    public OptimiserCase(string kind, int side, int seed, int ports = 1)
    {
        var (surfaceKeys, simulationKeys) = kind switch
        {
            "pin" => ("levels = 2", ""),
            "varactor" => ("levels = 16", "varactor = \"SMV1405\""),
            "waveguides" => ("levels = 2\nrow_waveguides = \"left\"", "loading = 0.15"),
            _ => throw new ArgumentOutOfRangeException(nameof(kind), kind, null),
        };
        var toml = Invariant($"[surface]\ncolumns = {side}\nrows = {side}\nguided_wavenumber = 360\n{surfaceKeys}\n");
        var document = TomlDocument.Parse(toml + Built + simulationKeys, "case");
        Surface = SurfaceReader.Read(document);
        var faults = new Impairments().Override(document.Section("simulation"), Surface, 0);
        var random = SeededRandom.Create(seed, "optimiser case");
        _truth = SurfaceTruth.Draw(Surface, faults, random);
        _bias = new BiasNetwork(Surface, faults);
        _sources =
        [
            .. Enumerable
                .Range(0, ports)
                .Select(_ => Direction.FromDegrees(60 * Math.Sqrt(random.NextDouble()), random.NextUniform(-180, 180))),
        ];
        _noise = SeededRandom.Create(seed, "optimiser noise");
        TypicalPower = Enumerable.Range(0, TypicalCount).Average(_ => Power(RandomLevels(random)));
        Settings = new OptimiserSettings(Surface.ElementCount, Surface.WireLevels - 1) { Seed = seed, Ports = ports };
    }

    public Surface Surface { get; }

    public OptimiserSettings Settings { get; }

    /// <summary>Of a pattern with a random half of the elements on.</summary>
    public double TypicalPower { get; }

    /// <summary>Of a typical pattern's reading.</summary>
    public double SignalToNoiseDb { get; init; } = 30;

    /// <summary>With 1.5 N complex readings, or 4 N powers.</summary>
    public OptimiserSettings AtTargetBudget(bool hasPhase) =>
        Settings with
        {
            HasPhase = hasPhase,
            MostReadings = (int)((hasPhase ? 1.5 : 4) * Surface.ElementCount),
        };

    public Task<OptimiserResult> OptimiseAsync(OptimiserSettings settings) =>
        PatternOptimiser.RunAsync(settings, (patterns, _) => Task.FromResult(Measure(patterns)));

    public Complex[][] Measure(IReadOnlyList<Pattern> patterns)
    {
        var noise = TypicalPower * Decibels.ToPower(-SignalToNoiseDb);
        var outputs = patterns.Select(Outputs).ToArray();
        return
        [
            .. _sources.Select(
                (_, port) => Array.ConvertAll(outputs, output => output[port] + _noise.NextComplexGaussian(noise))
            ),
        ];
    }

    /// <summary>Without noise.</summary>
    public double TrueLevelDb(Pattern pattern) => Decibels.OfAmplitude(Outputs(pattern)[0]);

    public double TrueContrastDb(Pattern pattern) =>
        TrueLevelDb(pattern) - Decibels.OfPower(Outputs(pattern).Skip(1).Average(output => output.Power()));

    /// <summary>
    /// A search over the phase of the sum, on the true coefficients and curves, and from its best few patterns a search
    /// over single elements on the whole truth, until none gains.
    /// </summary>
    public double BestLevelDb()
    {
        var direct = _truth.Feeder.Zip(Surface.Steering(_sources[0].U, _sources[0].V), Complex.Multiply).ToArray();
        ushort BestLevel(int n, Complex phasor) =>
            (ushort)
                Enumerable
                    .Range(0, Surface.WireLevels)
                    .MaxBy(level =>
                        (direct[n] * phasor * _truth.Curves[n].At((double)level / Settings.HighestLevel)).Real
                    );
        var patterns = Enumerable
            .Range(0, Phases)
            .Select(index => ComplexMath.Phasor(Math.Tau * index / Phases))
            .Select(phasor => direct.Select((_, n) => BestLevel(n, phasor)).ToArray());

        // One start from each part of the circle, so that they do not all climb the same hill.
        var starts = patterns.Chunk(Phases / LocalSearchStarts).Select(part => part.MaxBy(Power)!);
        return Decibels.OfPower(starts.Max(Climb));
    }

    /// <summary>
    /// The usual baseline: try another level on each element in turn, and keep it if the reading is higher.
    /// </summary>
    public Pattern Greedy(int readings)
    {
        var levels = RandomLevels(_noise);
        double Read() => Measure([new Pattern(levels)])[0][0].Magnitude;
        var best = Read();
        for (var trial = 0; trial < readings - 1; trial++)
        {
            var n = trial % levels.Length;
            var before = levels[n];
            var isFirstPass = trial < levels.Length;
            levels[n] = (ushort)(
                isFirstPass
                    ? Settings.HighestLevel - before
                    : (before + 1 + _noise.Next(Settings.HighestLevel)) % Surface.WireLevels
            );
            var reading = Read();
            levels[n] = reading > best ? levels[n] : before;
            best = Math.Max(best, reading);
        }

        return new Pattern(levels);
    }

    private double Climb(ushort[] levels)
    {
        var best = Power(levels);
        for (var before = 0.0; best > before;)
        {
            before = best;
            for (var n = 0; n < levels.Length; n++)
            {
                int[] trials = [levels[n] - 1, levels[n] + 1, 0, Settings.HighestLevel];
                foreach (
                    var level in trials
                        .Distinct()
                        .Where(level => level >= 0 && level <= Settings.HighestLevel && level != levels[n])
                )
                {
                    var kept = levels[n];
                    levels[n] = (ushort)level;
                    var power = Power(levels);
                    levels[n] = power > best ? levels[n] : kept;
                    best = Math.Max(best, power);
                }
            }
        }

        return best;
    }

    private ushort[] RandomLevels(Random random) =>
        [.. Enumerable.Range(0, Surface.ElementCount).Select(_ => (ushort)(random.Next(2) * (Surface.WireLevels - 1)))];

    private double Power(ushort[] levels) => Outputs(new Pattern(levels))[0].Power();

    private Complex[] Outputs(Pattern pattern)
    {
        var weights = _bias.Weights(_truth, pattern);
        return Array.ConvertAll(_sources, source => _truth.Output(weights, Arrival.From(source)));
    }
}
