using System.Numerics;
using Hil.Core.Kernels;
using Hil.Drivers.Radios;
using Hil.Drivers.Tests.Rigs;
using MathNet.Numerics.Distributions;

namespace Hil.Drivers.Tests.Radios;

public sealed class ToneMeterTests
{
    private const int Length = 1024;

    private readonly WarningLog _warnings = new();
    private readonly Random _random = new(1);
    private readonly ToneMeter _meter;

    public ToneMeterTests() => _meter = new ToneMeter(new DeviceOptions("radio", "") { Logger = _warnings });

    [Fact]
    public void A_tone_is_read_wherever_it_falls_beside_a_stronger_DC_offset()
    {
        for (var trial = 0; trial < 200; trial++)
        {
            var frequency = 0.25 + (0.24 * (_random.NextDouble() - 0.5));
            var oscillator = Complex.FromPolarCoordinates(1, 7 * _random.NextDouble());
            var gain = Complex.FromPolarCoordinates(0.01, 7 * _random.NextDouble());

            var alone = _meter.Read(Tone(gain * oscillator, frequency), null).Value;
            var referred = _meter.Read(Tone(gain * oscillator, frequency), Tone(0.3 * oscillator, frequency)).Value;

            Assert.InRange((alone - 0.01).Magnitude, 0, 3e-5);
            Assert.InRange((referred - gain).Magnitude, 0, 3e-5);
        }
    }

    [Fact]
    public void A_null_is_read_where_the_tone_was_and_not_at_the_highest_noise()
    {
        _meter.Read(Tone(0.1, 0.3), null);

        var power = Enumerable.Range(0, 300).Average(_ => _meter.Read(Tone(0, 0.3), null).Value.Power());

        // A Hann window passes 1.5 bins of the noise, whose power is 2e-8.
        Assert.InRange(power / (1.5 * 2e-8 / Length), 0.8, 1.2);
    }

    [Fact]
    public void Lost_samples_void_a_reading_unless_they_change_it_by_less_than_1_percent()
    {
        var voided = 0;
        for (var trial = 0; trial < 500; trial++)
        {
            var step = Complex.FromPolarCoordinates(1, 2 * Math.PI * _random.NextDouble());
            var gap = _random.Next(Length);
            Complex[] cut = [.. Tone(0.1, 0.27)[..gap], .. Tone(0.1 * step, 0.27)[gap..]];

            var reading = _meter.Read(cut, null);

            voided += reading is null ? 1 : 0;
            Assert.InRange(reading?.Real ?? 0.1, 0.099, 0.101);
        }

        Assert.InRange(voided, 300, 500);
    }

    [Fact]
    public void Clipping_and_a_missing_reference_are_errors()
    {
        var clipped = Assert.Throws<DeviceException>(() => _meter.Read(Tone(0.9, 0.27), null));
        var missing = Assert.Throws<DeviceException>(() => _meter.Read(Tone(0.1, 0.27), Tone(0, 0.27)));

        Assert.Contains("clipped", clipped.Message, StringComparison.Ordinal);
        Assert.Contains("reference channel has none", missing.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_tone_that_is_out_of_reach_draws_one_warning()
    {
        for (var reading = 0; reading < 100; reading++)
        {
            _meter.Read(Tone(0.01, 0.45), null);
        }

        Assert.Contains("no tone has been found", Assert.Single(_warnings.Lines), StringComparison.Ordinal);
    }

    private Complex[] Tone(Complex amplitude, double frequency) =>
        [
            .. Enumerable
                .Range(0, Length)
                .Select(t =>
                    (amplitude * Complex.FromPolarCoordinates(1, 2 * Math.PI * frequency * t))
                    + new Complex(0.1 + Normal.Sample(_random, 0, 1e-4), Normal.Sample(_random, 0, 1e-4))
                ),
        ];
}
