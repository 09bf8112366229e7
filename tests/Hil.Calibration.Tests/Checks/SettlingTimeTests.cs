using System.Numerics;
using Hil.Calibration.Checks;
using Hil.Core.Randomness;

namespace Hil.Calibration.Tests.Checks;

public class SettlingTimeTests
{
    [Theory]
    [InlineData(0, 0.3)]
    [InlineData(1e-4, 0.8)]
    public void An_exponential_step_settles_to_one_percent_in_4_6_time_constants(double noise, double allowed) =>
        Assert.Equal(Math.Log(100), Estimate(1, noise).Value.TotalMilliseconds, allowed);

    [Fact]
    public void A_step_that_is_over_by_the_first_reading_gives_that_readings_delay() =>
        Assert.Equal(TimeSpan.FromMilliseconds(0.25), Estimate(0.01, 1e-6));

    [Theory]
    [InlineData(10, 0)]
    [InlineData(1, 1)]
    public void A_step_that_is_unfinished_or_lost_in_noise_gives_no_time(double timeConstant, double noise) =>
        Assert.Null(Estimate(timeConstant, noise));

    [Fact]
    public void Noise_on_the_powers_of_a_slow_receiver_is_seldom_taken_for_settling()
    {
        var random = SeededRandom.Create(1, "settled");
        TimeSpan? Trial(int _) =>
            SettlingTime.Estimate(
                0,
                [
                    .. Enumerable
                        .Range(0, 24)
                        .Select(i => (TimeSpan.FromSeconds(i), (Complex)(1 + random.NextComplexGaussian(1e-4).Real))),
                ],
                0.003
            );

        Assert.InRange(Enumerable.Range(0, 2000).Select(Trial).Count(time => time > TimeSpan.Zero), 0, 20);
    }

    private static TimeSpan? Estimate(double timeConstant, double noise)
    {
        var random = SeededRandom.Create(1, "settling");
        return SettlingTime.Estimate(
            2,
            [
                .. Enumerable
                    .Range(1, 60)
                    .Select(i =>
                        (
                            TimeSpan.FromMilliseconds(i / 4.0),
                            2
                                + (Complex.ImaginaryOne * (1 - Math.Exp(-i / 4.0 / timeConstant)))
                                + random.NextComplexGaussian(noise)
                        )
                    ),
            ]
        );
    }
}
