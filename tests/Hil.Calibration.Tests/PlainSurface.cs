using System.Numerics;
using Hil.Calibration.Measurements;
using Hil.Calibration.Results;
using Hil.Core.Randomness;
using Hil.Core.Responses;
using Hil.Core.Surfaces;
using MathNet.Numerics.LinearAlgebra;
using UnitsNet;

namespace Hil.Calibration.Tests;

/// <summary>
/// An imperfect surface, written out from the model's equations with dense matrices and none of the product's kernels.
/// </summary>
internal sealed class PlainSurface
{
    public const double Pitch = 0.005;
    public const double Wavelength = 0.025;
    public const double Wavenumber = 2 * Math.PI / Wavelength;

    private Complex[,] _coupling;

    /// <param name="guidedIndex">
    /// The true guided wavenumber over that of free space, which is what <see cref="Surface"/> claims.
    /// </param>
    public PlainSurface(
        int columns,
        int rows,
        int levels = 2,
        int seed = 1,
        double guidedIndex = 1.05,
        double attenuation = 6,
        double feedX = 0
    )
    {
        Surface = new Surface(
            columns,
            rows,
            Length.FromMeters(Pitch),
            Length.FromMeters(Wavelength),
            levels,
            (Length.FromMeters(feedX), Length.Zero)
        );
        Random = SeededRandom.Create(seed, "plain surface");
        Feeder =
        [
            .. Enumerable
                .Range(0, Count)
                .Select(n =>
                    Complex.Exp(
                        (-new Complex(attenuation, guidedIndex * Wavenumber) * double.Hypot(X(n) - feedX, Y(n)))
                            + Random.NextComplexGaussian(0.03)
                    ) / Math.Sqrt(Count)
                ),
        ];
    }

    public Surface Surface { get; }

    public Random Random { get; }

    public Complex[] Feeder { get; }

    public int Count => Surface.ElementCount;

    /// <summary>The response of an element at a drive.</summary>
    public Func<int, double, Complex> Curve { get; set; } =
        (_, drive) => drive + ((1 - drive) * new Complex(0.07, 0.07));

    public Func<int, int, Complex> Coupling { get; init; }

    public CouplingKind Kind { get; init; }

    public Func<Direction, Complex> Leakage { get; init; } = _ => new Complex(0.04, -0.03);

    public Func<Direction, Complex> ElementPattern { get; init; } =
        direction => Math.Sqrt(Math.Cos(direction.Theta.Radians));

    /// <summary>Coupling that spreads as a spherical wave, with this strength between neighbours.</summary>
    public static Func<int, int, Complex> Spherical(double strength, int rings = int.MaxValue) =>
        (dx, dy) =>
            Math.Max(Math.Abs(dx), Math.Abs(dy)) > rings
                ? 0
                : Complex.FromPolarCoordinates(
                    strength / double.Hypot(dx, dy),
                    -Wavenumber * Pitch * double.Hypot(dx, dy)
                );

    /// <summary>A resonance that the bias sweeps through.</summary>
    public static Complex Lorentzian(double drive, double centre = 0.8, double width = 0.25) =>
        1 / new Complex(1, (centre - drive) / width);

    public static double ErrorDb(IEnumerable<(Complex Truth, Complex Estimate)> pairs)
    {
        var all = pairs.ToArray();
        return 10
            * Math.Log10(
                all.Sum(p => Math.Pow((p.Truth - p.Estimate).Magnitude, 2))
                    / all.Sum(p => Math.Pow(p.Truth.Magnitude, 2))
            );
    }

    /// <summary>The error of a fit on these readings, or on their magnitudes where they have no phase.</summary>
    public static double ErrorDb(FrequencyFit fit, MeasurementSet fresh) =>
        ErrorDb(
            fresh.Readings.Select(r =>
                (r.Value, fit.Predict(r.Pattern, r.Direction) is var z && fresh.HasPhase ? z : z.Magnitude)
            )
        );

    public Complex Read(Pattern pattern, Direction direction)
    {
        var a = Enumerable.Range(0, Count).Select(n => Curve(n, pattern[n] / (Surface.Levels.Value - 1.0))).ToArray();
        var (sine, phi) = (Math.Sin(direction.Theta.Radians), direction.Phi.Radians);
        var h = Enumerable
            .Range(0, Count)
            .Select(n =>
                Complex.FromPolarCoordinates(1, Wavenumber * sine * ((X(n) * Math.Cos(phi)) + (Y(n) * Math.Sin(phi))))
            )
            .ToArray();
        var passed = a.Zip(h, Complex.Multiply).ToArray();
        if (Coupling is not null)
        {
            var k = _coupling ??= CreateMatrix
                .Dense(Count, Count, (n, m) =>
                    n == m
                        ? 0
                        : Coupling(
                            (m % Surface.Columns) - (n % Surface.Columns),
                            (m / Surface.Columns) - (n / Surface.Columns)
                        )
                )
                .ToArray();
            if (Kind == CouplingKind.PatternDependent)
            {
                passed = CreateMatrix
                    .Dense(Count, Count, (n, m) => (n == m ? 1 : 0) - (a[n] * k[n, m]))
                    .Solve(CreateVector.Dense(passed))
                    .ToArray();
            }

            for (var n = 0; n < Count && Kind == CouplingKind.Fixed; n++)
            {
                for (var m = 0; m < Count; m++)
                {
                    passed[n] += a[n] * k[n, m] * h[m];
                }
            }
        }

        return Leakage(direction)
            + (ElementPattern(direction) * Feeder.Zip(passed, Complex.Multiply).Aggregate(Complex.Add));
    }

    public Pattern RandomPattern() =>
        new([.. Enumerable.Range(0, Count).Select(_ => (ushort)Random.Next(Surface.Levels.Value))]);

    public Direction[] RandomDirections(int count, double widest = 60) =>
        [
            .. Enumerable
                .Range(0, count)
                .Select(_ =>
                    Direction.FromDegrees(widest * Math.Sqrt(Random.NextDouble()), Random.NextUniform(-180, 180))
                ),
        ];

    /// <summary>
    /// Random patterns, shared evenly among the directions, with receiver noise this far below their mean power.
    /// </summary>
    public MeasurementSet Measure(
        int count,
        IReadOnlyList<Direction> directions,
        double snrDb = 40,
        bool hasPhase = true
    )
    {
        var clean = Enumerable
            .Range(0, count)
            .Select(i => (Pattern: RandomPattern(), Direction: directions[i * directions.Count / count]))
            .Select(r => new Reading(r.Pattern, r.Direction, Read(r.Pattern, r.Direction)))
            .ToArray();
        var noise = clean.Average(r => Math.Pow(r.Value.Magnitude, 2)) * Math.Pow(10, -snrDb / 10);
        var noisy = clean.Select(r => r with { Value = r.Value + Random.NextComplexGaussian(noise) });
        return new MeasurementSet(
            [.. noisy.Select(r => hasPhase ? r : r with { Value = r.Value.Magnitude })],
            hasPhase
        );
    }

    private double X(int n) => ((n % Surface.Columns) - ((Surface.Columns - 1) / 2.0)) * Pitch;

    private double Y(int n) => ((n / Surface.Columns) - ((Surface.Rows - 1) / 2.0)) * Pitch;
}
