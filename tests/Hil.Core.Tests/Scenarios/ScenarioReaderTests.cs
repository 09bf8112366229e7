using Hil.Core.Input;
using Hil.Core.Scenarios;

namespace Hil.Core.Tests.Scenarios;

public class ScenarioReaderTests
{
    [Fact]
    public void Omitted_values_are_the_papers()
    {
        var hall = Read("");

        Assert.Equal(
            (16, 24, 256),
            (hall.AccessPoints.Count, hall.Uavs.Count, hall.AccessPoints[0].Surface.ElementCount)
        );
        Assert.Equal(Position.FromMeters(15, 11.25, 12), hall.AccessPoints[5].Position);
        Assert.All(hall.Uavs, uav => Assert.Equal((4, 4), (uav.Antennas.Count, uav.ServingAps)));
        Assert.InRange(hall.Uavs[8].Antennas[0].Position.X.Meters, 16.5, 19.5);
    }

    [Fact]
    public void Units_give_the_same_as_SI_numbers()
    {
        var hall = Read(
            "[radio]\nfrequency = '12 GHz'\nnoise_power = '-90 dBm'\n[surface]\npitch = '6 mm'\n[fleet]\n"
                + "power = '20dBm'"
        );

        Assert.Equal(0.024982704833, hall.AccessPoints[0].Surface.Wavelength.Meters, 1e-12);
        Assert.Equal(0.006, hall.AccessPoints[0].Surface.Pitch.Meters);
        Assert.Equal(1e-12, (double)hall.AccessPoints[0].NoisePower.Watts, 1e-24);
        Assert.Equal(0.1, (double)hall.Uavs[0].Antennas[0].Power.Watts, 1e-12);
    }

    [Fact]
    public void Sizes_and_powers_may_differ_per_AP_and_UAV()
    {
        var hall = Read(
            """
            association.serving_aps = 1
            [[ap]]
            position = [0, 0, 5]
            [ap.surface]
            columns = 3
            [[ap]]
            position = [4, 0, 5]
            [[uav]]
            antennas = [[1, 1, 1]]
            [[uav]]
            antennas = [[2, 1, 1], [2.1, 1, 1]]
            power = [0.5, "10 mW"]
            serving_aps = 2
            """
        );

        Assert.Equal([48, 256], hall.AccessPoints.Select(ap => ap.Surface.ElementCount));
        Assert.Equal([1, 2], hall.Uavs.Select(uav => uav.ServingAps));
        Assert.Equal([0.5, 0.01], hall.Uavs[1].Antennas.Select(antenna => (double)antenna.Power.Watts));
    }

    [Theory]
    [InlineData(
        "[association]\nserving_aps = 17",
        "line 2: association.serving_aps is 17; it must be at least the UAV's 4 antennas (M) and at most the 16 APs "
            + "(L)."
    )]
    [InlineData("[association]\nserving_aps = 3", "line 2: association.serving_aps is 3")]
    [InlineData("[[uav]]\nantennas = [[5, 3.75, 12]]", "uav[0] is 0 m from the position of ap[0]")]
    [InlineData("[radio]\nnoise_power = nan", "line 2: radio.noise_power is NaN")]
    [InlineData("[[ap]]\nposition = [1,\n inf, 3]", "line 3: ap[0].position[1] is Infinity")]
    [InlineData("\n[surface]\npich = 0.005", "line 3: surface.pich is not a known key; the nearest is pitch.")]
    [InlineData("[raido]\nwavelength = 1", "line 1: raido is not a known key; the nearest is radio.")]
    [InlineData("[[ap]]\npositon = [1, 2, 3]", "line 2: ap[0].positon is not a known key; the nearest is position.")]
    [InlineData("[surface]\npitch = '5 GHz'", "line 2: surface.pitch is \"5 GHz\"; it must be a length")]
    [InlineData("[surface]\npitch = '5,5 mm'", "with a decimal point")]
    [InlineData("[fleet]\npower = '100 MW'", "fleet.power is \"100 MW\"")]
    [InlineData("[surface]\npitch = 0,005", "line 2: \"pitch = 0,005\" is not valid TOML")]
    [InlineData("[surface]\ncolumns = 60000\nrows = 60000", "at most 65536")]
    [InlineData("[surface]\ncolumns = 256\nrows = 256\n[fleet]\ncount = 4000", "at most 200000000")]
    [InlineData("[radio]\nwavelength = 0.025\nfrequency = 12e9", "give only one")]
    public void Impossible_input_gets_one_line_that_names_the_place(string toml, string message)
    {
        var error = Assert.Throws<InputException>(() => Read(toml));

        Assert.StartsWith("hall.toml", error.Message, StringComparison.Ordinal);
        Assert.Contains(message, error.Message, StringComparison.Ordinal);
        Assert.DoesNotContain('\n', error.Message);
    }

    [Fact]
    public void Damaged_files_are_read_or_refused_and_never_crash()
    {
        const string Clean =
            "seed = 1\n[surface]\nfeed = [0.0, '1 mm']\n[association]\nserving_aps = 1\n[[ap]]\nposition = [0, 0, 5]\n"
                + "surface = { rows = 2 }\n[[uav]]\nantennas = [[1, 1, 1]]\n";
        var random = new Random(1);
        var refused = 0;
        for (var i = 0; i < 2000; i++)
        {
            var text = Clean
                .Remove(random.Next(Clean.Length), 1)
                .Insert(random.Next(Clean.Length - 1), "[]{}.,='\"\n-e9#"[random.Next(14)].ToString());
            var fault = Record.Exception(() => Read(text));
            Assert.True(fault is null or InputException, $"{text}\n{fault}");
            refused += fault is null ? 0 : 1;
        }

        Assert.InRange(refused, 1000, 1999);
        Assert.Throws<InputException>(() => Read("a = " + new string('[', 100_000)));
    }

    private static Scenario Read(string toml)
    {
        var root = TomlDocument.Parse(toml, "hall.toml");
        var scenario = ScenarioReader.Read(root);
        root.RejectUnknownKeys();
        return scenario;
    }
}
