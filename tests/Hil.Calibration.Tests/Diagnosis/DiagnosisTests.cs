using Hil.Calibration.Fitting;
using Hil.Calibration.Measurements;
using Hil.Core.Input;
using Hil.Core.Surfaces;

namespace Hil.Calibration.Tests.Diagnosis;

public class DiagnosisTests
{
    private static readonly FitSettings Quick = new() { Quick = true };

    [Theory]
    [InlineData(
        16,
        true,
        "the measurements: 16 complex readings are too few for 16 elements; at "
            + "least 17 are needed. Measure about 30 more, with new random patterns."
    )]
    [InlineData(
        40,
        false,
        "the measurements: 40 power readings are too few for 16 elements; at "
            + "least 54 are needed. Measure about 100 more, with new random patterns."
    )]
    public void Too_few_readings_are_refused_with_how_many_more_to_take(int count, bool hasPhase, string message)
    {
        var truth = new PlainSurface(4, 4);

        Assert.Equal(message, Refusal(truth, truth.Measure(count, [Direction.Broadside], hasPhase: hasPhase)));
    }

    [Fact]
    public void Patterns_that_cannot_separate_the_elements_are_refused_with_the_elements_named()
    {
        var truth = new PlainSurface(4, 4);
        var measured = truth.Measure(200, [Direction.Broadside]);

        Assert.Contains(
            "cannot tell element 9 from the other elements",
            Refusal(truth, Rewire(measured, n => n == 9 ? 2 : n)),
            StringComparison.Ordinal
        );
        Assert.Contains(
            "10 different complex readings are too few",
            Refusal(
                truth,
                measured with
                {
                    Readings = [.. measured.Readings.Select((_, i) => measured.Readings[i % 10])],
                }
            ),
            StringComparison.Ordinal
        );
        Assert.Contains(
            "the level of elements 0, 1, 2, 3, 4, 5, 6, 7, 8 never changes",
            Refusal(
                truth,
                measured with
                {
                    Readings =
                    [
                        .. measured.Readings.Select(r =>
                            r with
                            {
                                Pattern = new Pattern([.. new ushort[9], .. r.Pattern.Levels[9..]]),
                            }
                        ),
                    ],
                }
            ),
            StringComparison.Ordinal
        );
        Assert.Contains(
            "every reading is the same",
            Refusal(truth, measured with { Readings = [.. measured.Readings.Select(r => r with { Value = 0 })] }),
            StringComparison.Ordinal
        );
        Assert.Contains(
            "Set levels in [surface]",
            Assert.Throws<InputException>(() => Calibrator.Fit(measured, truth.Surface.WithLevels(null))).Message,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void A_fit_with_no_reading_to_spare_claims_no_validation()
    {
        var truth = new PlainSurface(4, 4);

        var calibration = Calibrator.Fit(truth.Measure(18, [Direction.Broadside]), truth.Surface);

        Assert.Null(calibration.ValidationNmseDb);
        Assert.Empty(calibration.Fits[0].Summary.Trials);
        Assert.StartsWith("No reading could be spared", calibration.Warnings[0], StringComparison.Ordinal);
    }

    [Fact]
    public void Noise_alone_gives_a_warning_and_no_dead_elements()
    {
        var truth = new PlainSurface(6, 6);

        var calibration = Calibrator.Fit(truth.Measure(300, truth.RandomDirections(10), -30), truth.Surface);

        Assert.StartsWith("The model is poor", Assert.Single(calibration.Warnings), StringComparison.Ordinal);
        Assert.Empty(calibration.DeadElements);
    }

    [Theory]
    [Trait("Category", "Slow")]
    [InlineData("mirrored left to right", 1, true)]
    [InlineData("mirrored left to right", 15, true)]
    [InlineData("mirrored top to bottom", 15, true)]
    [InlineData("transposed: numbered down", 1, false)]
    [InlineData("transposed: numbered down", 15, true)]
    [InlineData("shifted: number n drives element n + 1", 1, true)]
    [InlineData("shifted: number n drives element n + 1", 15, true)]
    public void Names_a_wiring_mistake_and_only_when_there_is_one(string mistake, int directions, bool hasPhase)
    {
        var truth = new PlainSurface(8, 6, guidedIndex: 1.3) { Coupling = PlainSurface.Spherical(0.05, 1) };
        var measured = truth.Measure(
            600,
            directions == 1 ? [Direction.FromDegrees(35, 20)] : truth.RandomDirections(directions),
            30,
            hasPhase
        );
        var miswired = Rewire(
            measured,
            mistake switch
            {
                "mirrored left to right" => n => (n / 8 * 8) + 7 - (n % 8),
                "mirrored top to bottom" => n => ((5 - (n / 8)) * 8) + (n % 8),
                ['t', ..] => n => (n % 6 * 8) + (n / 6),
                _ => n => (n + 1) % 48,
            }
        );

        Assert.StartsWith(
            "The wiring map is likely " + mistake,
            Calibrator.Fit(miswired, truth.Surface, Quick).Warnings[0],
            StringComparison.Ordinal
        );
        Assert.Empty(Calibrator.Fit(measured, truth.Surface, Quick).Warnings);
    }

    [Theory]
    [InlineData(35)]
    [InlineData(15)]
    public void A_feed_drawn_in_the_wrong_place_is_no_wiring_mistake_and_costs_no_accuracy(double snrDb)
    {
        var truth = new PlainSurface(10, 8, guidedIndex: 1.55, feedX: 0.004)
        {
            Coupling = PlainSurface.Spherical(0.13, 2),
        };
        var centred = new PlainSurface(10, 8).Surface;

        var calibration = Calibrator.Fit(truth.Measure(1500, truth.RandomDirections(30), snrDb), centred, Quick);

        Assert.DoesNotContain(calibration.Warnings, warning =>
            warning.Contains("wiring map is likely", StringComparison.Ordinal)
        );
        Assert.InRange(
            PlainSurface.ErrorDb(calibration.Fits[0], truth.Measure(200, truth.RandomDirections(10), 200)),
            -100,
            -snrDb - 5
        );
    }

    private static string Refusal(PlainSurface truth, MeasurementSet measured) =>
        Assert.Throws<InputException>(() => Calibrator.Fit(measured, truth.Surface)).Message;

    // The log says, under number n, the level that went to element place(n).
    private static MeasurementSet Rewire(MeasurementSet measured, Func<int, int> place) =>
        measured with
        {
            Readings =
            [
                .. measured.Readings.Select(r =>
                    r with
                    {
                        Pattern = new Pattern([
                            .. Enumerable.Range(0, r.Pattern.Count).Select(n => r.Pattern[place(n)]),
                        ]),
                    }
                ),
            ],
        };
}
