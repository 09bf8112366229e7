using System.Numerics;
using Hil.Calibration.Measurements;
using Hil.Calibration.Results;
using Hil.Core.Input;
using Hil.Core.Kernels;
using Hil.Core.Randomness;
using Hil.Core.Responses;
using Hil.Core.Surfaces;
using Hil.SimulatedDevices.Physics;
using Hil.SimulatedDevices.Physics.Surfaces;
using MathNet.Numerics.LinearAlgebra;
using UnitsNet;

namespace Hil.Benchmarks.Calibration;

/// <summary>A surface and a range from the simulator's physics, read without any device between.</summary>
/// <param name="Toml">A <c>[surface]</c> table and a <c>[simulation]</c> table, as in a bench file.</param>
internal sealed record SimulatedCase(string Toml, int Readings, int Directions, int Seed = 1)
{
    private const int HeldOutCount = 400;

    /// <summary>Of the mean reading.</summary>
    public double SignalToNoiseDb { get; init; } = 40;

    public bool HasPhase { get; init; } = true;

    /// <summary>Every this many readings, the one before is taken again. Zero for never.</summary>
    public int RepeatEvery { get; init; }

    /// <summary>What the measurements say of the source's distance, in metres.</summary>
    public double? StatedDistance { get; init; }

    public TableMount Mount { get; init; }

    public Surface Surface => field ??= SurfaceReader.Read(TomlDocument.Parse(Toml, "case"));

    private Impairments Faults =>
        field ??= new Impairments().Override(TomlDocument.Parse(Toml, "case").Section("simulation"), Surface, 0);

    private SurfaceResponse Truth => field ??= SurfaceTruth.Draw(Surface, Faults, SeededRandom.Create(Seed, "truth"));

    private BiasNetwork Bias => field ??= new BiasNetwork(Surface, Faults);

    private Direction[] Sources => field ??= RandomDirections(Directions, "sources");

    /// <summary>Patterns with 15 to 85% of the elements on, one direction after the other.</summary>
    public MeasurementSet Measure()
    {
        var random = SeededRandom.Create(Seed, "readings");
        var readings = new List<Reading>();
        for (var i = 0; i < Readings; i++)
        {
            var direction = Sources[(int)((long)i * Directions / Readings)];
            var isRepeat = RepeatEvery > 0 && i % RepeatEvery == RepeatEvery - 1;
            var pattern = isRepeat ? readings[^1].Pattern : RandomPattern(random);
            var output = Output(Faults.Range, pattern, direction);
            readings.Add(
                new Reading(pattern, direction, output * Faults.Compression(output.Power()))
                {
                    Distance = StatedDistance is { } metres ? Length.FromMeters(metres) : null,
                }
            );
        }

        var noise = readings.Average(reading => reading.Value.Power()) * Decibels.ToPower(-SignalToNoiseDb);
        Reading WithNoise(Reading reading) =>
            reading with
            {
                Value = Comparable(reading.Value + random.NextComplexGaussian(noise)),
            };
        return new MeasurementSet(readings.ConvertAll(WithNoise), HasPhase) { Mount = Mount };
    }

    /// <summary>
    /// The error on new patterns against the far field on a perfect bench: at new directions after a scan, and
    /// otherwise at the measured ones. After a near range, where the phase centre is put does not count.
    /// </summary>
    public double TrueErrorDb(FrequencyFit fit)
    {
        var random = SeededRandom.Create(Seed, "held out");
        var isNear = double.IsFinite(Faults.Range.Distance);
        var perfect = new AntennaRange { Offset = isNear ? default : Faults.Range.Offset };
        var directions =
            Directions >= FrequencyFit.DirectionsToGeneralise ? RandomDirections(HeldOutCount, "new sources") : Sources;
        var rows = Enumerable
            .Range(0, HeldOutCount)
            .Select(i => (Pattern: RandomPattern(random), Direction: directions[i % directions.Length]))
            .ToArray();
        var truth = Array.ConvertAll(rows, row => Comparable(Output(perfect, row.Pattern, row.Direction)));
        var predicted = Array.ConvertAll(rows, row => Comparable(fit.Predict(row.Pattern, row.Direction)));
        var errors = CreateVector.DenseOfEnumerable(truth.Zip(predicted, Complex.Subtract));
        if (isNear && HasPhase)
        {
            double[] Cosines(Direction direction) => [1, direction.U, direction.V, Math.Cos(direction.Theta.Radians)];
            var slopes = CreateMatrix.Dense(rows.Length, 4, (i, k) =>
                Complex.ImaginaryOne * predicted[i] * Cosines(rows[i].Direction)[k]
            );
            var shift = slopes
                .ConjugateTransposeThisAndMultiply(slopes)
                .Real()
                .Solve(slopes.ConjugateTransposeThisAndMultiply(errors).Real());
            errors -= slopes * shift.ToComplex();
        }

        return Decibels.OfPower(errors.Sum(error => error.Power()) / truth.Sum(z => z.Power()));
    }

    /// <summary>The true far field on a perfect bench.</summary>
    public Complex TrueReading(Pattern pattern, Direction direction) => Output(new AntennaRange(), pattern, direction);

    private Complex Comparable(Complex z) => HasPhase ? z : z.Magnitude;

    private Complex Output(AntennaRange range, Pattern pattern, Direction direction)
    {
        var (first, second) = Mount.AxesOf(direction);
        return range.Output(Truth, Bias.Weights(Truth, pattern), Mount, first, second);
    }

    private Pattern RandomPattern(Random random)
    {
        var fill = random.NextUniform(0.15, 0.85);
        ushort Level(int _) => (ushort)(random.NextDouble() < fill ? 1 + random.Next(Surface.WireLevels - 1) : 0);
        return new Pattern([.. Enumerable.Range(0, Surface.ElementCount).Select(Level)]);
    }

    private Direction[] RandomDirections(int count, string purpose)
    {
        var random = SeededRandom.Create(Seed, purpose);
        return
        [
            .. Enumerable
                .Range(0, count)
                .Select(_ => Direction.FromDegrees(60 * Math.Sqrt(random.NextDouble()), random.NextUniform(-180, 180))),
        ];
    }
}
