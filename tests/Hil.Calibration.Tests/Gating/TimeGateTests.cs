using System.Numerics;
using Hil.Calibration.Gating;
using Hil.Core.Input;
using Hil.Core.Randomness;
using MathNet.Numerics;

namespace Hil.Calibration.Tests.Gating;

public class TimeGateTests
{
    private const double Nanosecond = 1e-9;

    // 11 to 13 GHz: a resolution of 0.5 ns, and delays that repeat every 100 ns.
    private static readonly double[] Sweep = [.. Enumerable.Range(0, 201).Select(point => 11e9 + (point * 1e7))];
    private static readonly TimeGate Automatic = new(null, 4 * Nanosecond);

    [Theory]
    [InlineData(11e9)]
    [InlineData(12e9)]
    [InlineData(12.3456e9)]
    [InlineData(13e9)]
    public void A_path_at_the_centre_keeps_its_gain_and_phase_up_to_the_ends_of_the_sweep(double hertz)
    {
        var gated = TimeGate.Parse("12ns:16ns").For(Sweep, []).Apply(Trace((0.3, 14)), hertz);

        Assert.InRange((gated - Path(0.3, 14, hertz)).Magnitude, 0, 1e-9);
    }

    [Theory]
    [InlineData(12e9, -38, -44)]
    [InlineData(11.3e9, -35, -35)]
    public void Paths_inside_pass_and_paths_outside_are_rejected(double hertz, double errorDb, double leakDb)
    {
        var filter = TimeGate.Parse("12ns:16ns").For(Sweep, []);
        Complex Gain(double delay) => filter.Apply(Trace((1, delay)), hertz) / Path(1, delay, hertz);

        Assert.All(Generate.LinearSpaced(21, 13, 15), delay => Assert.InRange(Db(Gain(delay) - 1), -400, errorDb));
        Assert.All(Generate.LinearSpaced(500, 17, 111), delay => Assert.InRange(Db(Gain(delay)), -400, leakDb));
        Assert.Empty(filter.Warnings);
    }

    [Fact]
    public void A_whole_trace_is_gated_as_each_of_its_points_is()
    {
        var trace = Trace((1, 14.3), (0.5, 16), (0.3, 22));
        var filter = Automatic.For(Sweep, [trace]);

        Assert.All(filter.Apply(trace).Zip(Sweep), point =>
            Assert.InRange((point.First - filter.Apply(trace, point.Second)).Magnitude, 0, 1e-7)
        );
    }

    [Theory]
    [InlineData(14.2, 14.2)]
    [InlineData(96.5, 96.5)]
    [InlineData(214.2, 14.2)]
    [InlineData(-0.4, -0.4)]
    public void The_centre_is_the_first_path_although_an_echo_is_stronger_and_the_delays_wrap(
        double delay,
        double found
    )
    {
        var trace = Trace((0.4, delay), (1, delay + 7));

        var filter = Automatic.For(Sweep, [trace]);

        Assert.Equal(found, filter.CentreSeconds / Nanosecond, 0.01);
        Assert.InRange(Db(filter.Apply(trace, 12e9) - Path(0.4, delay, 12e9)), -400, -50);
        Assert.Contains(
            "not the strongest, which is 8.0 dB stronger",
            Assert.Single(filter.Warnings),
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void Crosstalk_that_no_pattern_changes_is_not_taken_for_the_direct_path()
    {
        var random = SeededRandom.Create(1, "patterns");
        var traces = Enumerable
            .Range(0, 20)
            .Select(_ =>
                Trace((2, 3), (random.NextComplexGaussian(), 14), (random.NextComplexGaussian(0.1), 20))
                    .Select(value => value + random.NextComplexGaussian(0.01))
                    .ToArray()
            );

        var filter = Automatic.For(Sweep, traces);

        Assert.Equal(14, filter.CentreSeconds / Nanosecond, 0.02);
        Assert.Empty(filter.Warnings);
    }

    [Theory]
    [InlineData("15ns:19ns", 30, "The first path arrives at 14 ns")]
    [InlineData("4ns", 16, "An edge of the time gate cuts through a response")]
    public void A_gate_that_cuts_a_path_is_reported(string gate, double echoDelay, string warning) =>
        Assert.Contains(
            warning,
            Assert.Single(TimeGate.Parse(gate).For(Sweep, [Trace((1, 14), (0.3, echoDelay))]).Warnings),
            StringComparison.Ordinal
        );

    [Theory]
    [InlineData(10, 0)]
    [InlineData(100, 1)]
    public void A_resonance_is_reported_if_it_rings_for_longer_than_the_gate(double quality, int warnings)
    {
        // Its amplitude decays in Q / (pi f): 0.27 ns or 2.7 ns.
        var trace = Array.ConvertAll(Sweep, hertz =>
            Path(1, 14, hertz) / new Complex(1, 2 * quality * ((hertz / 12e9) - 1))
        );

        Assert.Equal(warnings, Automatic.For(Sweep, [trace]).Warnings.Count);
    }

    [Fact]
    public void A_frequency_near_an_end_of_the_sweep_is_reported()
    {
        var filter = Automatic.For(Sweep, [Trace((1, 14))]);

        filter.Apply(Trace((1, 14)), 12.9e9);

        Assert.Contains("from 11.3 GHz to 12.7 GHz", Assert.Single(filter.Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void What_cannot_be_gated_is_refused_with_the_value_seen_and_the_limit()
    {
        static void Refuses(string expected, Func<object> action) =>
            Assert.Contains(expected, Assert.Throws<InputException>(action).Message, StringComparison.Ordinal);
        var random = SeededRandom.Create(1, "noise");
        var filter = Automatic.For(Sweep, [Trace((1, 14))]);

        Refuses("at least 11 points; this one has 5", () => Automatic.For(Sweep[..5], []));
        Refuses("point 2 is at 11.013 GHz", () => Automatic.For([Sweep[0], 11.013e9, .. Sweep[2..]], []));
        Refuses("rising", () => Automatic.For([.. Sweep.Reverse()], []));
        Refuses("at least 1 ns", () => TimeGate.Parse("0.5ns").For(Sweep, []));
        Refuses("at most 97.5 ns", () => TimeGate.Parse("120ns").For(Sweep, []));
        Refuses("No path", () => Automatic.For(Sweep, [Array.ConvertAll(Sweep, _ => random.NextComplexGaussian())]));
        Refuses("No path", () => Automatic.For(Sweep, []));
        Refuses("runs from 11 GHz to 13 GHz", () => filter.Apply(Trace((1, 14)), 13.1e9));
        Refuses("has 200 points", () => filter.Apply(Trace((1, 14))[1..]));
        Refuses("no finite value at 11 GHz", () => filter.Apply(Trace((double.NaN, 14))));
        Assert.All(["4", "", "0ns", "-4ns", "16ns:12ns", "1ns:2ns:3ns", "4,5ns"], text =>
            Refuses("such as 4ns", () => TimeGate.Parse(text))
        );
    }

    [Theory]
    [InlineData("4.5ns", null, 4.5)]
    [InlineData("-1ns:16ns", 7.5, 17)]
    public void A_gate_is_read_and_written_as_text(string text, double? centre, double width)
    {
        var gate = TimeGate.Parse(text);

        Assert.Equal(centre ?? double.NaN, gate.CentreSeconds / Nanosecond ?? double.NaN, 9);
        Assert.Equal(width, gate.WidthSeconds / Nanosecond, 9);
        Assert.Equal(text, gate.ToString());
    }

    [Fact]
    public void The_delay_profile_shows_each_path_at_its_mean_power()
    {
        var profile = DelayProfile.Of(Sweep, [Trace((1, 12.5), (0.1, 25)), Trace((3, 12.5), (0.1, 25))]);
        double PowerAt(double delay) =>
            profile.DelaysSeconds.Zip(profile.Powers).MinBy(bin => Math.Abs(bin.First - (delay * Nanosecond))).Second;

        Assert.Equal(5, PowerAt(12.5), 1e-3);
        Assert.Equal(0.01, PowerAt(25), 1e-4);
        Assert.InRange(PowerAt(60), 0, 1e-8);
    }

    private static double Db(Complex value) => 20 * Math.Log10(Math.Max(value.Magnitude, 1e-19));

    private static Complex Path(Complex amplitude, double nanoseconds, double hertz) =>
        amplitude * Complex.FromPolarCoordinates(1, -Math.Tau * hertz * nanoseconds * Nanosecond);

    private static Complex[] Trace(params (Complex Amplitude, double Nanoseconds)[] paths) =>
        Array.ConvertAll(Sweep, hertz =>
            paths.Aggregate(Complex.Zero, (sum, path) => sum + Path(path.Amplitude, path.Nanoseconds, hertz))
        );
}
