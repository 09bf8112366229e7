using System.Collections.Immutable;
using System.Numerics;
using Hil.Calibration.Models;
using Hil.Core.Randomness;
using Hil.Core.Responses;

namespace Hil.Calibration.Tests.Models;

public class ModelKernelTests
{
    [Theory]
    [InlineData(CouplingKind.Fixed)]
    [InlineData(CouplingKind.PatternDependent)]
    public void Every_derivative_matches_a_finite_difference(CouplingKind kind)
    {
        var truth = new PlainSurface(5, 3, levels: 32);
        var readings = truth.Measure(120, truth.RandomDirections(3)).Readings.Select((r, i) => r with { PhaseGroup = i % 3 });
        var data = new FitData([.. readings], true, truth.Surface);
        var model = SurfaceModel
            .Blank(data, new ModelForm(6))
            .As(
                new ModelForm(6)
                {
                    Coupling = new CouplingForm(kind, 1, CouplingSymmetry.Free, Waves: true),
                    DirectionGains = true,
                    DirectionLeakage = true,
                    Drift = true,
                    Modes = [CurveMode.Detuning, CurveMode.BiasOffset],
                    Held = ImmutableSortedDictionary<int, int>.Empty.Add(2, ModelForm.Dead).Add(7, 31),
                }
            );
        model = model with { Values = [.. model.Values.Select(value => value + truth.Random.NextComplexGaussian(0.02))] };
        ModelKernel Kernel(int unknown, Complex change) =>
            new(
                model with
                {
                    Values = [.. model.Values.Select((value, i) => i == unknown ? value + change : value)],
                },
                1e-13,
                new Workload(new ParallelOptions())
            );
        var (sample, row, step) = (data.Samples[100], new Complex[model.Values.Length], new Complex(1e-5, 1e-5));

        Kernel(0, 0).Differentiate(sample, row);

        Assert.All(row.Index(), entry =>
        {
            var difference = (Kernel(entry.Index, step).Predict(sample).Reading - Kernel(entry.Index, -step).Predict(sample).Reading) / (2 * step);
            Assert.InRange((entry.Item - difference).Magnitude, 0, 1e-6);
        });
    }
}
