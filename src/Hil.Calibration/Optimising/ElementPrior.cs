using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using Hil.Core.LinearAlgebra;
using Hil.Core.Randomness;
using Hil.Core.Surfaces;

namespace Hil.Calibration.Optimising;

/// <summary>
/// What is expected of the elements' coefficients before any reading, for a mean power of one: either that they are
/// independent, or that they mostly are waves from in front of the nominal surface.
/// </summary>
/// <param name="Precision">
/// The inverse covariance of their real and imaginary parts. Null when they are independent.
/// </param>
/// <param name="LogDeterminant">
/// The logarithm of the precision's determinant, less that of independent coefficients.
/// </param>
internal sealed record ElementPrior(MatrixView? Precision, double LogDeterminant)
{
    // The constants were chosen by judgement. The share of the power that the nominal surface is not expected to
    // explain: tolerances, coupling and faults.
    private const double IndependentShare = 0.05;

    // The standard deviation of the guided wavenumber about the nominal surface's, as a share of it.
    private const double WavenumberSpread = 0.1;

    private const int WavesPerElement = 2;
    private const int FewestWaves = 512;

    public static ElementPrior Independent { get; } = new(null, 0);

    /// <summary>
    /// The prior whose covariance is that of random plane waves on the nominal feeder, plus an independent part.
    /// </summary>
    public static ElementPrior Of(Surface surface, Random random, ParallelOptions parallel)
    {
        var size = 2 * surface.ElementCount;
        var waves = Math.Max(FewestWaves, WavesPerElement * surface.ElementCount);

        // A wave has any phase, so it enters twice, a quarter turn apart.
        var samples = MatrixView.Create(2 * waves, size);
        for (var wave = 0; wave < waves; wave++)
        {
            var coefficients = RandomWave(surface, random);
            MemoryMarshal.Cast<Complex, double>(coefficients).CopyTo(samples.Row(2 * wave));
            var turned = Array.ConvertAll(coefficients, value => value * Complex.ImaginaryOne);
            MemoryMarshal.Cast<Complex, double>(turned).CopyTo(samples.Row((2 * wave) + 1));
        }

        var factor = MatrixView.Create(size, size);
        var scale = (1 - IndependentShare) * size / TensorPrimitives.SumOfSquares<double>(samples.Data);
        MatrixProduct.Add(factor, scale, samples.Transposed, samples, parallel, lowerOnly: true);
        for (var i = 0; i < size; i++)
        {
            factor[i, i] += IndependentShare;
        }

        InverseCholesky.Overwrite(factor, IndependentShare, parallel);
        var precision = MatrixView.Create(size, size);
        MatrixProduct.Add(precision, 1, factor.Transposed, factor, parallel);
        return new ElementPrior(precision, 2 * Enumerable.Range(0, size).Sum(i => Math.Log(factor[i, i])));
    }

    private static Complex[] RandomWave(Surface surface, Random random)
    {
        var cosines = Complex.FromPolarCoordinates(Math.Sqrt(random.NextDouble()), random.NextUniform(0, Math.Tau));
        var wavenumber = surface.Propagation.Imaginary * (1 + (WavenumberSpread * random.NextGaussian()));
        var feeder = surface.FeederFor(new Complex(surface.Propagation.Real, wavenumber));
        return [.. feeder.Zip(surface.Steering(cosines.Real, cosines.Imaginary), Complex.Multiply)];
    }
}
