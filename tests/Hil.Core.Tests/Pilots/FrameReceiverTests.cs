using System.Numerics;
using Hil.Core.Pilots;
using Hil.Core.Randomness;
using MathNet.Numerics;

namespace Hil.Core.Tests.Pilots;

public class FrameReceiverTests
{
    [Theory]
    [InlineData(1, 40)]
    [InlineData(7, 5)]
    [InlineData(96, 30)]
    [InlineData(128, 20)]
    [InlineData(200, 20)]
    public void Channels_noise_delay_and_offset_are_recovered(int streams, double snrDb)
    {
        var frame = new PilotFrame(streams);
        for (var seed = 0; seed < 12; seed++)
        {
            var random = new Random(seed);
            var gains = Enumerable.Range(0, streams).Select(_ => random.NextComplexGaussian(1e-9)).ToArray();
            var noise = gains.Sum(g => g.MagnitudeSquared()) / Math.Pow(10, snrDb / 10);
            var (delay, offset) = (
                random.NextUniform(1, frame.Length - 1),
                random.NextUniform(-0.1, 0.1) * frame.Length
            );
            var clean = frame.Superpose(gains, delay);
            // White noise over all the band; three quarters of it lies under the frame.
            var capture = Enumerable
                .Range(0, 2 * frame.Length)
                .Select(t =>
                    (clean[t % frame.Length] * Complex.FromPolarCoordinates(1, 2 * Math.PI * offset * t / frame.Length))
                    + random.NextComplexGaussian(noise / 0.75)
                )
                .ToArray();

            var estimate = new FrameReceiver(frame).Demodulate(capture);

            Assert.Equal(delay, estimate.Delay, 0.05);
            Assert.Equal(offset, estimate.FrequencyOffset, 0.02);
            Assert.InRange(estimate.Disturbance / noise, 0.85, 1.15);
            // Least squares on P pilots leaves noise / P on each channel.
            var error = gains.Zip(estimate.Channels, (a, b) => (a - b).MagnitudeSquared()).Sum();
            Assert.True(error < (1.3 * streams + 12) * noise / frame.PilotCount, $"seed {seed}");
        }
    }

    [Fact]
    public void A_capture_that_starts_late_gives_the_data_that_was_sent()
    {
        var frame = new PilotFrame(3);
        var (a, b) = (frame.Waveform(0), frame.Waveform(2));
        var capture = Enumerable
            .Range(1234, 2 * frame.Length)
            .Select(t => (2 * a[t % a.Length]) + (Complex.ImaginaryOne * b[t % b.Length]))
            .ToArray();

        var estimate = new FrameReceiver(frame).Demodulate(capture);

        Assert.Equal(1, a.Average(x => x.MagnitudeSquared()), 1e-9);
        Assert.All(estimate.Channels.Zip(new[] { 2, 0, Complex.ImaginaryOne }), pair =>
            Assert.Equal(0, (pair.First - pair.Second).Magnitude, 1e-6)
        );
        var sent = frame.DataSymbols(0).Zip(frame.DataSymbols(2), (x, y) => (2 * x) + (Complex.ImaginaryOne * y));
        Assert.All(estimate.Data.Zip(sent), pair => Assert.Equal(0, (pair.First - pair.Second).Magnitude, 1e-6));
    }

    [Theory]
    [InlineData(0, 0)]
    [InlineData(1, 0)]
    [InlineData(1e-4, 1)]
    public void Silence_noise_or_a_carrier_is_not_taken_for_the_frame(double noise, double carrier)
    {
        var receiver = new FrameReceiver(new PilotFrame(8));
        var random = new Random(3);
        var capture = Enumerable
            .Range(0, receiver.CaptureLength)
            .Select(t => random.NextComplexGaussian(noise) + Complex.FromPolarCoordinates(carrier, 0.01 * t))
            .ToArray();

        Assert.Null(receiver.Demodulate(capture));
        Assert.Equal((0.75 * noise) + carrier, receiver.BandPower(capture), 0.05);
    }
}
