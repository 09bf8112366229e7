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
                            2 + (Complex.ImaginaryOne * (1 - Math.Exp(-i / 4.0 / timeConstant))) + random.NextComplexGaussian(noise)
                        )
                    ),
            ]
        );
    }
}
