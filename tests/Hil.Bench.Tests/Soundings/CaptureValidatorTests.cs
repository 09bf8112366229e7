using System.Numerics;
using Hil.Bench.Soundings;
using Hil.Core.Kernels;
using Hil.Core.Pilots;
using Hil.Core.Randomness;

namespace Hil.Bench.Tests.Soundings;

/// <summary>Captures are damaged here, by hand, and not by the simulator's own faults.</summary>
public class CaptureValidatorTests
{
    private static readonly PilotFrame Frame = new(2);

    [Theory]
    [InlineData(0, 0)]
    [InlineData(15, 0)]
    [InlineData(70, 0)]
    [InlineData(30, 4)]
    [InlineData(30, 500)]
    public void Sound_captures_pass_at_any_noise_and_through_a_coarse_converter(double snrDb, int stepsPerRms)
    {
        var screen = new CaptureValidator(Frame);
        Complex Quantise(Complex z) => new(Math.Round(z.Real * stepsPerRms), Math.Round(z.Imaginary * stepsPerRms));

        Assert.All(Enumerable.Range(0, 60), seed =>
        {
            var samples = Capture(seed, snrDb);
            var (heard, fault) = screen.Read(stepsPerRms > 0 ? Array.ConvertAll(samples, Quantise) : samples, 1);
            Assert.Null(fault);
            Assert.NotNull(heard);
        });
    }

    [Theory]
    [InlineData(5)]
    [InlineData(40)]
    public void A_lost_sample_is_found_wherever_it_would_matter(double snrDb) =>
        Assert.All([200, 1000, 2500, 4000, 4096, 4300, 6000, 7900], (int lost) =>
        {
            var samples = Capture(lost, snrDb);
            Assert.Equal(
                CaptureFault.FramesDisagree,
                FaultOf([.. samples[..lost], .. samples[(lost + 1)..], samples[^1]])
            );
        });

    [Theory]
    [InlineData(0)]
    [InlineData(3000)]
    [InlineData(7992)]
    public void A_burst_is_named(int start)
    {
        var samples = Capture(1, 30);
        var random = new Random(2);
        for (var t = start; t < start + 200; t++)
        {
            samples[t] += random.NextComplexGaussian(100);
        }

        Assert.Equal(CaptureFault.Burst, FaultOf(samples));
    }

    [Theory]
    [InlineData(0.3)]
    [InlineData(1)]
    [InlineData(2)]
    public void Clipping_is_named(double rail)
    {
        Complex Clip(Complex z) => new(Math.Clamp(z.Real, -rail, rail), Math.Clamp(z.Imaginary, -rail, rail));

        Assert.Equal(CaptureFault.Clipped, FaultOf(Array.ConvertAll(Capture(1, 30), Clip)));
    }

    [Fact]
    public void A_gap_a_step_of_gain_and_a_change_of_pattern_make_the_frames_disagree()
    {
        var samples = Capture(1, 30);

        Assert.Equal(
            CaptureFault.FramesDisagree,
            FaultOf([.. samples.Select((z, t) => t is > 900 and < 1100 ? 0 : z)])
        );
        Assert.Equal(CaptureFault.FramesDisagree, FaultOf([.. samples.Select((z, t) => t > 3000 ? 0.7 * z : z)]));
        Assert.Equal(CaptureFault.FramesDisagree, FaultOf([.. samples[..1500], .. Capture(2, 30)[1500..]]));
    }

    [Fact]
    public void A_repeat_an_inverted_spectrum_and_a_jump_in_the_noise_are_each_named()
    {
        var screen = new CaptureValidator(Frame);
        Assert.Null(screen.Read(Capture(1, 30), 1).Fault);

        Assert.Equal(CaptureFault.Stale, screen.Read(Capture(1, 30), 1).Fault);
        Assert.Equal(
            CaptureFault.Inverted,
            screen.Read([.. Capture(2, 30).Select(z => new Complex(z.Imaginary, z.Real))], 1).Fault
        );
        Assert.Equal(CaptureFault.Noisy, screen.Read(Capture(3, 10), 1).Fault);
        Assert.Equal(CaptureFault.Noisy, screen.Read(Capture(4, -40), 1).Fault);
        Assert.Null(screen.Read(Capture(5, 10), drive: 100).Fault);
    }

    [Fact]
    public void Soft_compression_passes_but_is_noticed()
    {
        var screen = new CaptureValidator(Frame);

        Assert.Null(screen.Read([.. Capture(1, 40).Select(z => z / Math.Sqrt(0.1 + z.Power()))], 1).Fault);
        Assert.True(screen.SawDistortion);
    }

    private static CaptureFault FaultOf(Complex[] samples) => new CaptureValidator(Frame).Read(samples, 1).Fault;

    /// <summary>Of unit power, with any delay and frequency offset.</summary>
    private static Complex[] Capture(int seed, double snrDb)
    {
        var random = new Random(seed);
        Complex[] gains = [0.8 * ComplexMath.Phasor(seed), 0.6 * ComplexMath.Phasor(2.0 * seed)];
        var clean = Frame.Superpose(gains, random.NextUniform(0, Frame.Length));
        var turn = random.NextUniform(-0.03, 0.03);
        Complex Sample(int t) =>
            (clean[t % Frame.Length] * ComplexMath.Phasor(turn * t))
            + random.NextComplexGaussian(Math.Pow(10, -snrDb / 10));
        return [.. Enumerable.Range(0, 2 * Frame.Length).Select(Sample)];
    }
}
