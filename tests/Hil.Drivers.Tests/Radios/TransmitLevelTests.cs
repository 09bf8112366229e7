using Hil.Core.Input;
using Hil.Drivers.Radios;
using Hil.Drivers.Tests.Rigs;
using UnitsNet;

namespace Hil.Drivers.Tests.Radios;

public sealed class TransmitLevelTests
{
    private readonly WarningLog _warnings = new();

    [Theory]
    [InlineData("", "", "sends only at a gain that you choose")]
    [InlineData("gain = 31", "transmit_gain = '30 dB'", "a gain of 31 dB is above limits.transmit_gain, 30 dB")]
    [InlineData("gain = 0", "transmit_level = '-20 dBFS'", "a level of -12 dBFS is above limits.transmit_level")]
    [InlineData("gain = 0, level = '-5 dBFS'", "", "its peaks would clip; the most is -6.1 dBFS")]
    [InlineData("gain = 0, level = '-5 dBm'", "", "dBFS")]
    [InlineData("gain = 0", "source_power = '0 dBm'", "limits.source_power cannot be kept")]
    [InlineData("gain = 0, full_scale = '10 dBm'", "source_power = '-11 dBm'", "above the limit of -11 dBm")]
    [InlineData("gain = 0, full_scale = '-8 dBm'", "", "at a level of -2 dBFS its peaks would clip")]
    public void What_is_beyond_a_limit_or_cannot_be_held_to_it_is_refused(
        string keys,
        string limits,
        string expected
    ) =>
        Assert.Contains(
            expected,
            Assert.Throws<InputException>(() => AmplitudeOf(keys, limits)).Message,
            StringComparison.Ordinal
        );

    [Fact]
    public void With_a_scale_the_level_gives_the_power_asked_for()
    {
        Assert.Equal(
            0.1,
            AmplitudeOf("gain = 0, full_scale = '10 dBm'", "source_power = '-10 dBm'\ntransmit_level = -20"),
            1e-6
        );
        Assert.Empty(_warnings.Lines);
    }

    [Fact]
    public void Without_a_scale_a_warning_says_that_the_limit_in_dBm_does_not_bind()
    {
        Assert.Equal(0.01, AmplitudeOf("gain = 9, level = -40", "source_power = '0 dBm'\ntransmit_gain = 9"), 1e-9);
        Assert.Contains(
            "limits.source_power does not bind it",
            Assert.Single(_warnings.Lines),
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void The_keys_of_a_radio_draw_a_warning_on_any_other_device()
    {
        var analyser = new DeviceOptions("vna", "TCPIP::vna::INSTR")
        {
            Radio = new RadioOptions { GainDb = 3, LevelDbfs = -9 },
        };

        Assert.Equal(2, IgnoredOptions.Describe(DeviceKind.Receiver, analyser).Count());
        Assert.StartsWith(
            "level is for",
            Assert.Single(IgnoredOptions.Describe(DeviceKind.Receiver, analyser with { Resource = "BRIDGE::1" })),
            StringComparison.Ordinal
        );
    }

    /// <summary>For -10 dBm, and peaks of twice the rms.</summary>
    private double AmplitudeOf(string keys, string limits)
    {
        var table = $"{keys}, resource = 'BRIDGE::1'".TrimStart(',');
        var file = TomlDocument.Parse($"source = {{ {table} }}\n[limits]\n{limits}", "bench.toml");
        var options = DeviceOptions.Read(file["source"], "tx", path => path) with { Logger = _warnings };
        return new TransmitLevel(options, SafetyLimits.Read(file.Section("limits"))).AmplitudeFor(
            Power.FromMilliwatts(0.1),
            2
        );
    }
}
