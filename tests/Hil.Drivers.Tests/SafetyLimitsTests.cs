using Hil.Core.Input;
using UnitsNet;

namespace Hil.Drivers.Tests;

public class SafetyLimitsTests
{
    [Fact]
    public void Without_a_table_an_axis_turns_equally_far_both_ways()
    {
        var limits = Read("");

        Assert.Equal((-90, 90), (limits.Theta.Min.Degrees, limits.Theta.Max.Degrees));
        Assert.Equal((-180, 180), (limits.Phi.Min.Degrees, limits.Phi.Max.Degrees));
        Assert.Null(limits.Band);
    }

    [Fact]
    public void An_axis_may_be_held_at_one_angle_and_a_source_at_one_frequency()
    {
        var limits = Read("phi_deg = [30, 30]\nfrequency = ['12 GHz', '12 GHz']");

        Assert.Equal((30, 30), (limits.Phi.Min.Degrees, limits.Phi.Max.Degrees));
        Assert.Equal((12e9, 12e9), (limits.Band.Value.Min.Hertz, limits.Band.Value.Max.Hertz));
    }

    [Theory]
    [InlineData("theta_deg = [10, -10]", "must give the lowest angle first")]
    [InlineData("phi_deg = [10]", "angles, the lowest and the highest")]
    [InlineData("frequency = ['13 GHz', '11 GHz']", "must give the lowest frequency first")]
    [InlineData("frequency = ['13 GHz']", "frequencies, the lowest and the highest")]
    public void A_range_needs_both_ends_in_order(string line, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => Read(line)).Message, StringComparison.Ordinal);

    [Theory]
    [InlineData(11e9 - 0.5, null)]
    [InlineData(13e9 + 0.5, null)]
    [InlineData(11e9 - 1e3, "vna: 10.999999 GHz is needed; limits.frequency allows 11 to 13 GHz.")]
    [InlineData(13e9 + 1, "vna: 13 GHz is needed; limits.frequency allows 11 to 13 GHz.")]
    [InlineData(double.NaN, "vna: NaN GHz is needed; limits.frequency allows 11 to 13 GHz.")]
    public void The_band_includes_its_ends_to_half_a_hertz(double hertz, string refusal)
    {
        var limits = Read("frequency = ['11 GHz', '13 GHz']");

        Assert.Equal(refusal, Record.Exception(() => limits.RequireInBand("vna", hertz))?.Message);
    }

    // Its level in dBm is not a finite number, which a comparison with the limit would let pass.
    [Theory]
    [InlineData(0)]
    [InlineData(-1e-3)]
    public void A_source_power_must_be_above_zero(double watts)
    {
        var limits = Read("source_power = '0 dBm'");

        var refusal = Assert.Throws<InputException>(() => limits.AllowedDbm("vna", Power.FromWatts(watts)));

        Assert.EndsWith("it must be above zero.", refusal.Message, StringComparison.Ordinal);
    }

    private static SafetyLimits Read(string lines) =>
        SafetyLimits.Read(TomlDocument.Parse($"[limits]\n{lines}", "bench.toml").Section("limits"));
}
