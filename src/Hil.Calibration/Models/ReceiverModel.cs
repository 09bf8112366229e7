using System.Numerics;
using Hil.Core.Kernels;

namespace Hil.Calibration.Models;

/// <summary>
/// What the receiver reads for the surface's output y: (1 - m) G(|y|^2) y + m times the reading before. The gain G
/// holds compression and the noise floor, and m is the receiver's memory.
/// </summary>
internal sealed class ReceiverModel(SurfaceModel model, bool floorOnly)
{
    private readonly Range _compression = floorOnly ? default : model.Layout.Bench(BenchTerm.Compression);
    private readonly Range _floor = model.Layout.Bench(BenchTerm.PowerFloor);
    private readonly Range _memory = floorOnly ? default : model.Layout.Bench(BenchTerm.Memory);

    private Complex Memory => model.Values.AsSpan(_memory) is [var share] ? share : 0;

    /// <summary>The receiver of a model. Null when the model has no effect of the receiver.</summary>
    public static ReceiverModel? Of(SurfaceModel model, bool floorOnly) =>
        model.Form.Bench.Any(term => term != BenchTerm.SupplySag) ? new(model, floorOnly) : null;

    public Complex Read(Complex output, FitSample sample) =>
        ((1 - Memory) * Gain(output.Power()) * output) + (Memory * Previous(output, sample));

    /// <summary>
    /// Turns the output's derivatives into the reading's, and adds those in this model's own unknowns. A gain that
    /// follows the power is not holomorphic, so for complex readings the mean of its slopes along and across the output
    /// is used.
    /// </summary>
    public void Differentiate(Complex output, FitSample sample, Span<Complex> row)
    {
        const double Step = 1e-6;
        var power = output.Power();
        var gain = Gain(power);
        var logSlope = (Gain(power * (1 + Step)) - gain) / Step;
        var slope = (1 - Memory) * (gain + (logSlope * (model.Data.HasPhase ? 1 : 2)));
        foreach (ref var entry in row)
        {
            entry *= slope;
        }

        var settled = (1 - Memory) * gain * output;
        var compression = row[_compression];
        for (var k = 0; k < compression.Length; k++)
        {
            compression[k] = settled * Math.Pow(BenchEffects.CompressionVariable(power), k + 1);
        }

        if (model.Values.AsSpan(_floor) is [var floor])
        {
            row[_floor][0] = settled / (2 * Math.Max(1e-6, power + floor.Real));
        }

        row[_memory].Fill(Previous(output, sample) - (gain * output));
    }

    private Complex Gain(double power)
    {
        var floor = model.Values.AsSpan(_floor) is [var value] ? BenchEffects.Floor(value.Real, power) : 1;
        return floor * BenchEffects.Compression(model.Values.AsSpan(_compression), power);
    }

    private Complex Previous(Complex output, FitSample sample) =>
        model.Data.HasPhase ? sample.Previous : sample.Previous * ComplexMath.Unit(output);
}
