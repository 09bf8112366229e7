using System.Collections.Immutable;
using System.Numerics;
using Hil.Calibration.Models;
using Hil.Calibration.Models.Couplings;
using Hil.Calibration.Ranges;
using Hil.Core.Randomness;
using Hil.Core.Responses;
using Hil.Core.Surfaces;
using UnitsNet;

namespace Hil.Calibration.Tests.Models;

public class ModelEvaluatorTests
{
    [Theory]
    [InlineData(CouplingKind.Fixed, 5)]
    [InlineData(CouplingKind.PatternDependent, 5)]
    [InlineData(CouplingKind.PatternDependent, 20)]
    public void Every_derivative_matches_a_finite_difference(CouplingKind kind, int columns)
    {
        var truth = new PlainSurface(columns, 3, levels: 32);
        var readings = truth
            .Measure(120, truth.RandomDirections(3))
            .Readings.Select((r, i) => r with { PhaseGroup = i % 3 });
        var data = new FitData([.. readings], true, truth.Surface);
        var model = SurfaceModel
            .Blank(data, new ModelForm(6))
            .WithForm(
                new ModelForm(6)
                {
                    Coupling = new CouplingForm(kind, 1, CouplingSymmetry.Free, Waves: true),
                    DirectionGains = true,
                    DirectionLeakage = true,
                    Drift = true,
                    Modes = [CurveMode.Detuning, CurveMode.BiasOffset],
                    HeldLevels = ImmutableSortedDictionary<int, int>.Empty.Add(2, ModelForm.Dead).Add(7, 31),
                }
            );
        model = model with
        {
            Values =
            [
                .. model.Values.Select(value => value + truth.Random.NextComplexGaussian(0.1 / columns / columns)),
            ],
        };
        ModelEvaluator Kernel(int unknown, Complex change) =>
            new(
                model with
                {
                    Values = [.. model.Values.Select((value, i) => i == unknown ? value + change : value)],
                },
                1e-13,
                new WorkCounter(new ParallelOptions())
            );
        var (sample, row, step) = (data.Samples[100], new Complex[model.Values.Length], new Complex(1e-5, 1e-5));

        Kernel(0, 0).Differentiate(sample, row);

        Assert.All(row.Index(), entry =>
        {
            var difference =
                (Kernel(entry.Index, step).Predict(sample).Reading - Kernel(entry.Index, -step).Predict(sample).Reading)
                / (2 * step);
            Assert.InRange((entry.Item - difference).Magnitude, 0, 1e-6);
        });
    }

    [Theory]
    [InlineData(CouplingKind.Fixed, false)]
    [InlineData(CouplingKind.PatternDependent, false)]
    [InlineData(CouplingKind.PatternDependent, true)]
    public void So_does_every_derivative_of_coupling_by_position_shared_controls_and_the_range(
        CouplingKind kind,
        bool listed
    )
    {
        var truth = new PlainSurface(4, 3, levels: 4);
        var radiators = ElementLayout.Grid(8, 3, Length.FromMillimeters(5), Length.FromMillimeters(7));
        var layout = listed
            ? radiators.WithControls(Enumerable.Range(0, 24).Select(r => r / 2))
            : radiators.InBlocks(2, 1);
        var readings = truth
            .Measure(60, truth.RandomDirections(9))
            .Readings.Select(r => r with { Distance = Length.FromMeters(0.3) });
        var data = new FitData([.. readings], true, truth.Surface.WithLayout(layout));
        var form = new ModelForm(4)
        {
            Coupling = new CouplingForm(kind, 1, CouplingSymmetry.Mirror, Waves: true)
            {
                Structures = [.. Enum.GetValues<PairStructure>()],
                Scaled = true,
                Rank = 2,
            },
            Subarrays = true,
            Range = RangeTerms.ObservableIn(data),
            Bench = [BenchTerm.SupplySag, BenchTerm.Memory],
        };
        var blank = SurfaceModel.Blank(data, new ModelForm(4)).WithForm(form);
        bool IsReal(int i) => i == blank.Layout.Exponent || ModelLayout.Indices(blank.Layout.Geometry).Contains(i);
        Complex[] values =
        [
            .. blank.Values.Select((value, i) => value + (IsReal(i) ? 0.01 : truth.Random.NextComplexGaussian(0.002))),
        ];
        ModelEvaluator Kernel(int unknown, double change) =>
            new(
                blank with
                {
                    Values = [.. values.Select((value, i) => i == unknown ? value + change : value)],
                },
                1e-13,
                new WorkCounter(new ParallelOptions())
            );
        var (sample, row) = (data.Samples[40], new Complex[values.Length]);

        Kernel(0, 0).Differentiate(sample, row);

        Assert.All(row.Index(), entry =>
        {
            var difference =
                (Kernel(entry.Index, 1e-6).Predict(sample).Reading - Kernel(entry.Index, -1e-6).Predict(sample).Reading)
                / 2e-6;
            Assert.InRange((entry.Item - difference).Magnitude, 0, 1e-8 + (1e-4 * difference.Magnitude));
        });
    }
}
