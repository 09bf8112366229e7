using System.Numerics;
using Hil.Association.Rates;
using Hil.Core.Channels;
using Hil.Core.Scenarios;
using UnitsNet;

namespace Hil.Association.Tests.Rates;

public sealed class RateEdgeTests
{
    private static readonly Uav OneWatt = new([new Antenna(Position.FromMeters(0, 0, 1), Power.FromWatts(1))], 1);
    private static readonly StreamLayout Two = new([OneWatt, OneWatt]);

    [Fact]
    public void Rates_that_are_all_zero_are_fair() => Assert.Equal(1, RateMetrics.Of([0, 0], Two).Jain);

    [Fact]
    public void The_mean_over_moments_is_taken_for_each_UAV() =>
        Assert.Equal([2.0, 5.0], UplinkRates.Mean([[1.0, 8.0], [3.0, 2.0]]));

    [Fact]
    public void Serving_sets_and_channels_must_fit_the_UAVs()
    {
        Assert.Throws<ArgumentOutOfRangeException>("serving", () => UplinkRates.Of(Two, [[0]], [Heard(1, 1)]));
        Assert.Throws<ArgumentOutOfRangeException>("sounding", () => UplinkRates.Of(Two, [[0], [0]], [Heard(1, 1, 1)]));
    }

    [Fact]
    public void Without_any_noise_a_rate_ends_at_the_precision_of_a_double()
    {
        var noiseless = new Sounding([1, 0], Power.Zero);

        Assert.Equal(Math.Log2(1e15), UplinkRates.Of(Two, [[0], [0]], [noiseless])[0], 1e-6);
    }

    [Fact]
    public void An_AP_that_is_not_available_has_no_sounding()
    {
        var hall = Halls.Paper();
        var decision = Associator.Decide(hall);

        var soundings = UplinkRates.Soundings(hall.WithAps((ap, l) => ap with { Available = l != 3 }), decision);

        Assert.Equal([3], soundings.Index().Where(entry => entry.Item is null).Select(entry => entry.Index));
    }

    [Fact]
    public void The_combiner_stops_at_the_shortest_capture_and_needs_every_serving_AP()
    {
        var combiner = new LmmseCombiner(Two, 0, [0, 1], [Heard(1, 0), Heard(1, 1)]);

        Assert.Equal(3, Assert.Single(combiner.Combine([new Complex[5], new Complex[3]])).Length);
        var refusal = Assert.Throws<ArgumentException>(() => combiner.Combine([new Complex[5], null]));
        Assert.StartsWith("A serving AP has no samples.", refusal.Message, StringComparison.Ordinal);
    }

    private static Sounding Heard(params Complex[] channels) => new(channels, Power.FromWatts(1));
}
