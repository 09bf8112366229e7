using System.Numerics;

namespace Hil.Benchmarks.Kernels;

/// <summary>One task, done by our kernel and by each library. Each gives the same entry of its result.</summary>
/// <param name="MathNet">Math.NET's managed provider, since its native ones do not cover every platform.</param>
/// <param name="Flat">NumFlat, or FftFlat for a transform.</param>
internal sealed record KernelCase(
    string Kernel,
    string Size,
    Func<Complex> Ours,
    Func<Complex> MathNet,
    Func<Complex> Flat
);
