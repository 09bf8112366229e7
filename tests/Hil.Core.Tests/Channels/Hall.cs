using System.Numerics;
using Hil.Core.Channels;
using Hil.Core.Input;
using Hil.Core.Scenarios;

namespace Hil.Core.Tests.Channels;

/// <summary>Scenarios from text, and their rays as plain lists.</summary>
internal static class Hall
{
    public const double Wavenumber = 2 * Math.PI / 0.025;

    /// <summary>One AP and one antenna, without shadowing. Keys that follow it belong to the AP.</summary>
    public const string OneLink = """
        association.serving_aps = 1
        radio.shadowing_deviation_db = 0
        uav = [{ antennas = [[6, 8, 1]] }]
        [[ap]]
        position = [3, 4, 11]

        """;

    public static Scenario Parse(string toml, string source = "hall.toml", int seed = 0)
    {
        var root = TomlDocument.Parse(toml, source);
        var scenario = ScenarioReader.Read(root);
        root.RejectUnknownKeys();
        return scenario.Redraw(seed);
    }

    public static IncidentField Field(this Scenario scenario, double seconds = 0) =>
        scenario.ChannelAt(0).At(seconds).ToField();

    /// <summary>Of the first stream at the first AP, with the direct one first.</summary>
    public static (Complex Amplitude, double Delay)[] Rays(this Scenario scenario, double seconds = 0) =>
        [
            .. ((RaySet)scenario.ChannelAt(0).At(seconds))
                .Groups.Where(group => group.FirstStream == 0)
                .SelectMany(group => group.Amplitudes[0].Zip(group.Delays[0])),
        ];
}
