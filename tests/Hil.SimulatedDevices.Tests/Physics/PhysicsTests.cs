using System.Numerics;
using Hil.Core.Channels;
using Hil.Core.Scenarios;
using Hil.Core.Surfaces;
using Hil.SimulatedDevices.Physics;
using MathNet.Numerics;
using MathNet.Numerics.Statistics;

namespace Hil.SimulatedDevices.Tests.Physics;

public class PhysicsTests
{
    private static readonly Scenario Hall = Scenario.PaperHall();
    private static readonly Surface Surface = Hall.AccessPoints[0].Surface.WithLevels(2);
    private static readonly double Hertz = Surface.Frequency.Hertz;

    [Theory]
    [InlineData(0, 2.67)]
    [InlineData(1, 1.84)]
    [InlineData(2, 1.55)]
    [InlineData(5, 1.17)]
    [InlineData(10, 0.95)]
    [InlineData(30, 0.63)]
    public void The_varactor_follows_its_data_sheets_table(double volts, double picofarads) =>
        Assert.InRange(Varactor.Parts["SMV1405"].Picofarads(volts) / picofarads, 0.94, 1.06);

    [Fact]
    public void A_varactors_levels_lie_on_the_circle_of_a_resonance() =>
        Assert.All(Varactor.Parts["SMV1408"].Curve(16).Knots, knot => Assert.Equal(0.5, (knot - 0.5).Magnitude, 1e-12));

    [Fact]
    public void Feeder_errors_have_the_sizes_asked_for()
    {
        var impairments = new Impairments
        {
            Efficiency = 0.5,
            FeederLoss = 10,
            WavenumberError = 0.1,
            GainErrorDb = 2,
            PhaseErrorDegrees = 10,
            DeadElements = 3,
            StuckElements = 2,
            OffLeakage = 0.2,
        };

        var truth = SurfaceTruth.Draw(Surface, impairments, new Random(1));

        var propagation = new Complex(10, 1.1 * 2 * Math.PI / 0.025);
        Complex WithoutError(int n) => Math.Sqrt(0.5) / 16 * Complex.Exp(-propagation * Surface.FeedDistance[n]);
        var errors = truth.Feeder.Select((coefficient, n) => coefficient / WithoutError(n)).ToArray();
        Assert.Equal(2, errors.Select(e => 20 * Math.Log10(e.Magnitude)).RootMeanSquare(), 0.25);
        Assert.Equal(10, errors.Select(e => double.RadiansToDegrees(e.Phase)).RootMeanSquare(), 1.2);
        var offAmplitudes = truth.Curves.CountBy(curve => Math.Round(curve.At(0).Magnitude, 9));
        Assert.Equal([(0, 3), (0.2, 251), (1, 2)], offAmplitudes.Select(entry => (entry.Key, entry.Value)).Order());
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void Element_noise_follows_the_pattern_and_receiver_noise_does_not(ushort level)
    {
        var (surface, port) = Station(new Impairments { ReceiverNoise = 1e-13 });
        surface.Latch(Pattern.Uniform(256, level));
        var samples = new Complex[40_000];

        port.Receive(samples, Hertz, 1e6, 0, double.PositiveInfinity);

        Assert.Equal(1, 0.75 * samples.Average(z => z.MagnitudeSquared()) / (1e-13 + (level * 4e-13)), 0.02);
    }

    [Fact]
    public void One_element_settles_exponentially_to_its_feeder_coefficient_through_the_RF_chain()
    {
        var (surface, port) = Station(new Impairments { TimeConstant = 1e-3, RfChainQuality = 0.81 });
        surface.Latch(new Pattern([1, .. new ushort[255]]));
        Complex Mean(double sinceLatch) =>
            Enumerable.Range(0, 400).Aggregate(Complex.Zero, (sum, _) => sum + port.Transmission(Hertz, 1, sinceLatch))
            / 400;

        // The corner element is 7.5 pitches from the feed in x and in y.
        var settled = Complex.FromPolarCoordinates(0.9 / 16, -2 * Math.PI * 7.5 * Math.Sqrt(2) / 5);
        Assert.Equal(0, ((Mean(double.PositiveInfinity) / settled) - 1).Magnitude, 0.003);
        Assert.Equal(0, ((Mean(1e-3) / settled) - (1 - Math.Exp(-1))).Magnitude, 0.003);
    }

    private static (DrivenSurface Surface, RadioPort Port) Station(Impairments impairments)
    {
        var surface = new DrivenSurface(Surface, impairments, 0, 0);
        var hall = new SimulatedHall(Hall, new SurveyErrors());
        var tone = new TonePath(
            null,
            () => (truth, weights) => truth.Output(weights, Arrival.From(Direction.Broadside)),
            0
        );
        return (surface, new RadioPort(surface, hall, 0, hall.ChannelAt(0), impairments, tone, new Random(2)));
    }
}
