using System.Numerics;
using Hil.Association.Estimation;
using Hil.Association.Rates;
using Hil.Core.Channels;
using Hil.Core.Input;
using Hil.Core.Randomness;
using Hil.Core.Responses;
using Hil.Core.Surfaces;

namespace Hil.Association.Tests.Estimation;

public sealed class ArrivalEstimatorTests
{
    private static readonly HallState Hall = Halls.Paper(levels: 2).Imperfect();

    [Theory]
    [InlineData(Coherence.WithinCapture, 1)]
    [InlineData(Coherence.WithinCapture, 4)]
    [InlineData(Coherence.Throughout, 4)]
    [InlineData(Coherence.PowerOnly, 4)]
    public void Known_directions_give_the_amplitudes_up_to_what_the_receiver_cannot_know(Coherence phase, int captures)
    {
        var ap = Hall.Aps[5];

        var fit = ArrivalEstimator.Amplitudes(
            ap.Response,
            Read(ap.Response, ap.Arrivals, captures, phase),
            phase,
            [.. ap.Arrivals.Select(wave => wave with { Amplitude = 0 })]
        );

        var ratios = fit
            .Arrivals.Zip(ap.Arrivals, (seen, truth) =>
                phase == Coherence.PowerOnly
                    ? seen.Amplitude / truth.Amplitude.Magnitude
                    : seen.Amplitude / truth.Amplitude
            )
            .ToArray();
        var turn =
            phase == Coherence.WithinCapture ? Complex.FromPolarCoordinates(1, ratios.Aggregate(Complex.Add).Phase) : 1;
        Assert.InRange(ratios.Average(ratio => (ratio - turn).Magnitude), 0, 0.01);
        Assert.Equal(captures == 1, fit.ModelError is null);
    }

    [Theory]
    [InlineData(Coherence.WithinCapture, ArrivalEstimator.SweepLength)]
    [InlineData(Coherence.Throughout, ArrivalEstimator.SweepLength)]
    [InlineData(Coherence.PowerOnly, 2 * ArrivalEstimator.SweepLength)]
    public void A_sweep_finds_every_direction_to_a_thirtieth_of_a_beam(Coherence phase, int captures)
    {
        foreach (var ap in Hall.Aps.Take(3))
        {
            var fit = ArrivalEstimator.Locate(ap.Response, Read(ap.Response, ap.Arrivals, captures, phase), phase);

            Assert.InRange(
                fit.Arrivals.Zip(ap.Arrivals, (seen, truth) => double.Hypot(seen.U - truth.U, seen.V - truth.V)).Max(),
                0,
                0.01
            );
        }
    }

    [Fact]
    public void Joint_design_on_located_streams_keeps_its_rates()
    {
        var believed = Hall.WithAps(
            (ap, _) =>
                ap with
                {
                    Arrivals = ArrivalEstimator
                        .Locate(
                            ap.Response,
                            Read(ap.Response, ap.Arrivals, ArrivalEstimator.SweepLength, Coherence.WithinCapture),
                            Coherence.WithinCapture
                        )
                        .Arrivals,
                }
        );

        var decision = Associator.Decide(believed, Halls.Joint);

        Assert.InRange(UplinkRates.Of(Hall, decision).FairMean() / decision.Rates.FairMean(), 0.98, 1.02);
    }

    [Theory]
    [InlineData(0.0, 0, 0.002)]
    [InlineData(0.05, 0.04, 0.06)]
    public void The_misfit_tells_the_error_of_the_model(double error, double least, double most)
    {
        var random = new Random(2);

        var errors = Hall.Aps.Select(ap =>
        {
            var truth = ap.Response with
            {
                Feeder = [.. ap.Response.Feeder.Select(g => g * (1 + random.NextComplexGaussian(error * error)))],
            };
            return ArrivalEstimator
                .Amplitudes(
                    ap.Response,
                    Read(truth, ap.Arrivals, 8, Coherence.WithinCapture),
                    Coherence.WithinCapture,
                    ap.Arrivals
                )
                .ModelError.Value;
        });

        Assert.InRange(errors.Average(), least, most);
    }

    [Fact]
    public void A_stream_in_the_null_of_the_only_probe_gets_no_huge_amplitude()
    {
        var (surface, inNull) = (Halls.Paper(levels: 2).Aps[0].Response, new Arrival(1, 0, 0, 1));
        var pattern = Pattern.Quantise(Enumerable.Range(0, 256).Select(n => n is 112 or 127 ? 1.0 : 0), 2);
        Arrival[] waves = [inNull, inNull with { U = 1 / 6.0 }];

        var fit = ArrivalEstimator.Amplitudes(
            surface,
            [new ChannelReading(pattern, [0.125, 1e-3], 1e-6)],
            Coherence.WithinCapture,
            waves
        );

        Assert.Equal(1, fit.Arrivals[0].Amplitude.Magnitude, 1e-6);
        Assert.InRange(fit.Arrivals[1].Amplitude.Magnitude, 0, 1);
    }

    [Fact]
    public void Too_short_a_sweep_is_refused()
    {
        var ap = Hall.Aps[0];

        var refusal = Assert.Throws<InputException>(() =>
            ArrivalEstimator.Locate(
                ap.Response,
                Read(ap.Response, ap.Arrivals, 3, Coherence.Throughout),
                Coherence.Throughout
            )
        );

        Assert.Contains("3 captures", refusal.Message);
    }

    private static ChannelReading[] Read(
        SurfaceResponse truth,
        IReadOnlyList<Arrival> waves,
        int captures,
        Coherence phase
    )
    {
        const double Variance = 2e-14;
        var random = new Random(captures);
        return
        [
            .. ArrivalEstimator
                .Sweep(truth, captures)
                .Select(pattern =>
                {
                    var (weights, turn) = (
                        truth.Weights(pattern),
                        Complex.FromPolarCoordinates(1, phase == Coherence.Throughout ? 0 : random.NextUniform(0, 7))
                    );
                    var channels = waves.Select(wave =>
                        (turn * truth.Output(weights, wave)) + random.NextComplexGaussian(Variance)
                    );
                    return new ChannelReading(
                        pattern,
                        [.. channels.Select(channel => phase == Coherence.PowerOnly ? channel.Magnitude : channel)],
                        Variance
                    );
                }),
        ];
    }
}
