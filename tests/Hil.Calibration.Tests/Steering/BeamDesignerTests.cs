using Hil.Calibration.Radiation;
using Hil.Calibration.Results;
using Hil.Calibration.Steering;
using Hil.Core.Input;
using Hil.Core.Kernels;
using Hil.Core.Surfaces;
using UnitsNet;

namespace Hil.Calibration.Tests.Steering;

public class BeamDesignerTests
{
    private static readonly Direction Beam = Direction.FromDegrees(25, 10);
    private static readonly Direction Other = Direction.FromDegrees(-35, 40);

    public static TheoryData<int, int, int, string> SmallSurfaces =>
        new()
        {
            { 4, 3, 2, "" },
            { 4, 3, 2, "fixed directions pivot" },
            { 4, 3, 2, "sag" },
            { 4, 3, 2, "loaded" },
            { 4, 6, 2, "loaded sag blocks directions" },
            { 3, 2, 5, "fixed" },
            { 3, 2, 5, "loaded sag" },
        };

    [Theory]
    [Trait("Category", "Slow")]
    [MemberData(nameof(SmallSurfaces))]
    public void One_beam_is_as_strong_as_exhaustive_search_makes_it(int columns, int rows, int levels, string effects)
    {
        var fit = InventedFit.Of(columns, rows, levels, effects);
        var designer = new BeamDesigner(fit);
        Direction[] beams = [Beam, Other, Direction.Broadside];

        // The search holds the sag's effect on loaded coupling still, and is otherwise exact to its bins of phase.
        var toleranceDb = effects.Contains("loaded sag") ? 0.05 : 0.015;

        var codebook = designer.Codebook(beams);

        foreach (var (beam, row) in beams.Zip(codebook))
        {
            var bestDb = AllPatterns(fit).Max(pattern => Db(fit, pattern, beam));
            var result = designer.Design(new BeamRequest { Beams = [beam] });
            Assert.Equal(bestDb, Db(fit, result.Pattern, beam), toleranceDb);
            Assert.Equal(bestDb, result.BeamsDb[0], toleranceDb);
            Assert.Equal(bestDb, Db(fit, row.Pattern, beam), 0.05);
        }
    }

    [Theory]
    [Trait("Category", "Slow")]
    [MemberData(nameof(SmallSurfaces))]
    public void Two_beams_and_a_null_come_close_to_exhaustive_search(int columns, int rows, int levels, string effects)
    {
        var fit = InventedFit.Of(columns, rows, levels, effects);
        var designer = new BeamDesigner(fit);
        var all = AllPatterns(fit)
            .Select(pattern => new[] { Db(fit, pattern, Beam), Db(fit, pattern, Other) })
            .ToArray();

        var both = designer.Design(new BeamRequest { Beams = [Beam, Other] });
        var nulled = designer.Design(
            new BeamRequest
            {
                Beams = [Beam],
                Nulls = [Other],
                NullDepthDb = 25,
            }
        );

        Assert.Equal(all.Max(levelsDb => levelsDb.Min()), both.BeamsDb.Min(), 0.05);
        Assert.InRange(Db(fit, nulled.Pattern, Beam) - Db(fit, nulled.Pattern, Other), 25, 400);

        // Up to 0.3 dB may be spent on a deeper null.
        Assert.Equal(all.Where(db => db[0] - db[1] >= 25).Max(db => db[0]), nulled.BeamsDb[0], 0.3);
    }

    [Theory]
    [Trait("Category", "Slow")]
    [InlineData(12, 2, "fixed directions pivot")]
    [InlineData(10, 65536, "loaded sag")]
    [InlineData(26, 2, "loaded")]
    public void Several_nulls_are_met_on_the_whole_model(int side, int levels, string effects)
    {
        var fit = InventedFit.Of(side, side, levels, effects);
        Direction[] nulls = [Other, Direction.FromDegrees(-10, 0), Direction.FromDegrees(45, 120)];

        var result = new BeamDesigner(fit).Design(new BeamRequest { Beams = [Beam], Nulls = nulls });

        Assert.All(nulls, toward =>
            Assert.InRange(Db(fit, result.Pattern, Beam) - Db(fit, result.Pattern, toward), 40, 400)
        );
        Assert.InRange(result.BeamsDb[0] - new BeamDesigner(fit).Codebook([Beam])[0].BeamsDb[0], -2, 0.1);
        Assert.Empty(result.Warnings);
    }

    [Theory]
    [Trait("Category", "Slow")]
    [InlineData(10, 2, "fixed pivot", -14)]
    [InlineData(8, 256, "loaded", -17)]
    public void A_sidelobe_ceiling_holds_in_every_direction(int side, int levels, string effects, double ceilingDb)
    {
        var fit = InventedFit.Of(side, side, levels, effects);
        var designer = new BeamDesigner(fit);
        Direction[] sphere =
        [
            .. from theta in Enumerable.Range(0, 90)
            from phi in Enumerable.Range(0, 180)
            select Direction.FromDegrees(theta, 2 * phi),
        ];
        double ScannedDb(SteeredPattern result)
        {
            var metrics = SphereMetrics.Of(
                sphere,
                [.. sphere.Select(fit.Predictor(result.Pattern)).Select(z => z.Power())]
            );
            return metrics.PeakDb + metrics.SidelobeDb.Value - Db(fit, result.Pattern, Beam);
        }

        var plain = designer.Design(new BeamRequest { Beams = [Beam] });
        var held = designer.Design(new BeamRequest { Beams = [Beam], SidelobeCeilingDb = ceilingDb });

        Assert.InRange(ScannedDb(plain), ceilingDb + 2, 0);
        Assert.InRange(ScannedDb(held), ceilingDb - 3, ceilingDb + 0.05);
        Assert.Equal(ScannedDb(plain), plain.SidelobeDb.Value, 0.1);
        Assert.Equal(ScannedDb(held), held.SidelobeDb.Value, 0.1);
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void No_level_passes_the_limit_or_what_was_calibrated()
    {
        var designer = new BeamDesigner(
            InventedFit.Of(6, 6, 16, "loaded", summary => summary with { HighestLevel = 11 })
        );
        var request = new BeamRequest { Beams = [Beam], Nulls = [Other] };
        static int Top(Pattern pattern) => pattern.Levels.ToArray().Max();

        var limited = designer.Design(request with { HighestLevel = 9 });
        var beyond = designer.Design(request with { HighestLevel = 15 });

        Assert.Equal([9, 9, 11], [Top(limited.Pattern), Top(limited.NominalPattern), Top(beyond.Pattern)]);
        Assert.Contains("No level above 11 was calibrated, so none is used.", beyond.Warnings);
        Assert.Equal(beyond.Pattern, designer.Design(request).Pattern);
    }

    [Fact]
    public void On_the_drawing_the_best_beam_is_four_over_pi_of_the_hologram()
    {
        // Half of the elements fully on give a mean of 1 / pi, where (1 + cos) / 2 gives 1 / 4.
        var surface = new Surface(
            48,
            48,
            Length.FromMeters(0.005),
            Length.FromMeters(0.025),
            guidedWavenumber: ReciprocalLength.FromInverseMeters(360)
        );

        var result = new BeamDesigner(surface).Design(new BeamRequest { Beams = [Beam] });

        Assert.Equal(20 * Math.Log10(4 / Math.PI), result.BeamsDb[0] - result.NominalBeamsDb[0], 0.15);
        Assert.Equal(20 * Math.Log10(48 / Math.PI * Math.Sqrt(Math.Cos(Beam.Theta.Radians))), result.BeamsDb[0], 0.15);
        Assert.Contains("no calibration", Assert.Single(result.Warnings));
        Assert.Null(result.ErrorDb);
    }

    [Fact]
    public void What_is_not_met_or_not_sure_is_named()
    {
        var fit = InventedFit.Of(5, 4, 2, "", summary =>
            summary with
            {
                PredictionNmseDb = -20,
                Warnings = ["It drifts."],
            }
        );
        var request = new BeamRequest
        {
            Beams = [Beam],
            Nulls = [Direction.FromDegrees(-85, 0), Other],
            NullDepthDb = 70,
            SidelobeCeilingDb = -40,
        };

        var warnings = string.Join('\n', new BeamDesigner(fit).Design(request).Warnings);

        Assert.StartsWith("It drifts.", warnings);
        Assert.Matches(@"The null at theta -35, phi 40 is only -?\d+\.\d dB .* not 70 dB", warnings);
        Assert.Contains("above the ceiling of -40 dB", warnings);
        Assert.Contains("the real nulls may be no deeper", warnings);
        Assert.Contains("theta -85, phi 0 is 37 degrees from the nearest", warnings);
    }

    [Fact]
    public void A_beam_that_peaks_elsewhere_is_named()
    {
        var result = new BeamDesigner(InventedFit.Of(8, 8, 2)).Codebook([Direction.FromDegrees(80, 0)])[0];

        Assert.Contains(result.Warnings, warning =>
            warning.StartsWith("The pattern peaks at", StringComparison.Ordinal)
        );
    }

    [Theory]
    [InlineData(true, "One direction cannot tell")]
    [InlineData(false, "conjugation")]
    public void A_calibration_from_one_direction_is_trusted_only_there(bool hasPhase, string expected)
    {
        var scan = InventedFit.Of(8, 8, 2);
        var coefficients = scan.Coefficients with { Directions = [new(25, 10, 0, 0)] };
        var designer = new BeamDesigner(
            new FrequencyFit(
                scan.NominalSurface,
                scan.Frequency,
                coefficients,
                scan.Summary with
                {
                    HasPhase = hasPhase,
                }
            )
        );

        var rows = designer.Codebook([Direction.FromDegrees(-25, 190), Other]);

        Assert.Empty(rows[0].Warnings);
        Assert.Contains(expected, Assert.Single(rows[1].Warnings));
    }

    [Fact]
    public void Impossible_requests_are_refused_with_the_value_and_the_limit()
    {
        var designer = new BeamDesigner(InventedFit.Of(4, 4, 4));
        var request = new BeamRequest { Beams = [Beam] };
        string Refusal(BeamRequest bad) => Assert.Throws<InputException>(() => designer.Design(bad)).Message;

        Assert.Equal("The number of beams is 0; it must be from 1 to 16.", Refusal(new BeamRequest()));
        Assert.Contains("nulls is 33;", Refusal(request with { Nulls = [.. Enumerable.Repeat(Other, 33)] }));
        Assert.Contains(
            "is 90.5; it must be from -90 to 90",
            Refusal(request with { Nulls = [Direction.FromDegrees(90.5, 0)] })
        );
        Assert.Contains(
            "both at theta 25, phi 10",
            Refusal(request with { Nulls = [Direction.FromDegrees(-25, 190)] })
        );
        Assert.Contains("is 20; it must be from -100 to -1", Refusal(request with { SidelobeCeilingDb = 20 }));
        Assert.Contains("is NaN;", Refusal(request with { NullDepthDb = double.NaN }));
        Assert.Contains("is 4; it must be from 1 to 3", Refusal(request with { HighestLevel = 4 }));
        Assert.Throws<InputException>(() =>
            designer.Codebook([.. Enumerable.Repeat(Beam, BeamDesigner.MaxCodebook + 1)])
        );
        Assert.Throws<InputException>(() => designer.Codebook([Beam, Direction.FromDegrees(120, 0)]));
    }

    [Fact]
    public void A_design_can_be_cancelled()
    {
        var designer = new BeamDesigner(InventedFit.Of(4, 4, 2));

        Assert.ThrowsAny<OperationCanceledException>(() =>
            designer.Design(new BeamRequest { Beams = [Beam, Other] }, new(true))
        );
        Assert.ThrowsAny<OperationCanceledException>(() => designer.Codebook([Beam], null, new(true)));
    }

    private static double Db(FrequencyFit fit, Pattern pattern, Direction direction) =>
        20 * Math.Log10(fit.Predict(pattern, direction).Magnitude);

    private static IEnumerable<Pattern> AllPatterns(FrequencyFit fit)
    {
        var levels = fit.NominalSurface.WireLevels;
        int[] places = [.. Enumerable.Range(0, fit.NominalSurface.ElementCount).Select(n => (int)Math.Pow(levels, n))];
        return Enumerable
            .Range(0, places[^1] * levels)
            .Select(number => new Pattern([.. places.Select(place => (ushort)(number / place % levels))]));
    }
}
