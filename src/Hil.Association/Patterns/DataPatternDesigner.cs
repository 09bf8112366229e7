using System.Numerics;
using Hil.Core.Input;
using Hil.Core.Kernels;
using Hil.Core.LinearAlgebra;
using static System.FormattableString;

namespace Hil.Association.Patterns;

/// <summary>
/// Designs one AP's data pattern for the UAVs it serves: a mixture of their streams' holograms, or the user's own
/// design.
/// </summary>
internal sealed class DataPatternDesigner(HallState hall, ApModel?[] models, AssociationOptions options)
{
    /// <summary>
    /// The most streams on one AP under the paper's problem P1, whose memory grows with the square of this.
    /// </summary>
    public const int MaxStreams = 1024;

    /// <summary>The AP's drives, on the surface's levels. All 0 for an AP that serves nobody.</summary>
    public double[] Drives(int ap, int[] served)
    {
        if (served.Length == 0)
        {
            return new double[hall.Aps[ap].Response.Surface.ElementCount];
        }

        var model = models[ap]!;
        var amplitudes = options.CustomPatterns is { } custom
            ? Checked(custom.Design(hall, ap, served), ap)
            : Mixture(model, served);
        return [.. amplitudes.Select((amplitude, n) => model.Levels.Drive(n, amplitude, onLevels: true))];
    }

    /// <summary>
    /// The paper's basis patterns, (1 + cos(phase)) / 2, with each element's phase taken from the response. The
    /// matrix is rented.
    /// </summary>
    internal static RowMatrix<double> Holograms(ApModel model, int[] streams)
    {
        var count = model.State.Response.Surface.ElementCount;
        var reference = new Complex[count];
        var steering = new Complex[count];
        for (var n = 0; n < count; n++)
        {
            var swing = model.Levels.Swing(n);
            reference[n] = swing.Power() > 0 ? swing * (0.5 / Math.Sqrt(swing.Power())) : 0;
        }

        var holograms = RowMatrix<double>.Rent(streams.Length, count);
        for (var i = 0; i < streams.Length; i++)
        {
            model.DirectRays.Steering(streams[i], steering);
            if (!model.DirectRays.HasUnitPhasors)
            {
                for (var n = 0; n < count; n++)
                {
                    steering[n] = ComplexMath.Unit(steering[n]);
                }
            }

            var hologram = holograms[i];
            for (var n = 0; n < count; n++)
            {
                hologram[n] =
                    0.5 + (steering[n].Real * reference[n].Real) - (steering[n].Imaginary * reference[n].Imaginary);
            }
        }

        return holograms;
    }

    private double[] Mixture(ApModel model, int[] served)
    {
        var first = hall.Streams.First;
        int[] streams = [.. served.SelectMany(k => Enumerable.Range(first[k], first[k + 1] - first[k]))];
        if (options.Patterns == PatternMethod.Paper && streams.Length > MaxStreams)
        {
            throw new InputException(
                Invariant($"An AP serves {streams.Length} streams; the paper's patterns allow at most {MaxStreams}. ")
                    + "Use equal or joint patterns."
            );
        }

        var holograms = Holograms(model, streams);
        var shares =
            options.Patterns == PatternMethod.Paper
                ? SimplexAscent.Maximise(new MixtureObjective(model, hall.Streams, holograms, streams))
                : [.. streams.Select(_ => 1.0 / streams.Length)];
        var amplitudes = new double[holograms.Stride];
        holograms.Combine(shares.AsSpan(0, streams.Length), amplitudes);
        holograms.Return();
        return amplitudes[..model.State.Response.Surface.ElementCount];
    }

    private double[] Checked(IReadOnlyList<double> amplitudes, int ap)
    {
        var count = hall.Aps[ap].Response.Surface.ElementCount;
        if (amplitudes.Count != count || !amplitudes.All(amplitude => amplitude is >= 0 and <= 1))
        {
            throw new InputException(
                Invariant($"The custom pattern for ap[{ap}] has {amplitudes.Count} ")
                    + Invariant($"amplitudes from {amplitudes.DefaultIfEmpty().Min()} to ")
                    + Invariant($"{amplitudes.DefaultIfEmpty().Max()}; it must have {count}, from 0 to 1.")
            );
        }

        return [.. amplitudes];
    }
}
