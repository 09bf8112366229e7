using System.Numerics;
using System.Text.Json;
using Hil.Calibration.Touchstone;
using Hil.Core.Input;
using Hil.Core.Randomness;

namespace Hil.Calibration.Tests.Touchstone;

public class TouchstoneTests
{
    private const string Version2 =
        "[Version] 2.0\n# MHz S RI R 50\n[Number of Ports] 2\n[Two-Port Data Order] 12_21\n[Number of Frequencies] 1\n"
        + "[Begin Information]\n7 7\n[End Information]\n[Network Data]\n100 1 0 2 0\n3 0 4 0\n[End]\n";

    private static readonly Dictionary<string, string> Refused = new()
    {
        ["ex_11.s2p"] = "H parameters",
        ["ex_16.ts"] = "mixed-mode",
        ["double_option_line.s2p"] = "is complex",
        ["comments.s3p"] = "no data",
    };

    [SkippableFact]
    public void Public_files_read_as_scikit_rf_reads_them_or_are_refused_with_the_cause()
    {
        var folder = Repository.Shared("cases/touchstone");
        static Complex Number(JsonElement pair) => new(pair[0].GetDouble(), pair[1].GetDouble());

        Assert.All(
            JsonElement.Parse(File.ReadAllText(Path.Combine(folder, "expected.json"))).EnumerateObject(),
            entry =>
            {
                var (path, expected) = (Path.Combine(folder, entry.Name), entry.Value);
                if (Refused.TryGetValue(entry.Name, out var cause))
                {
                    Assert.Contains(
                        cause,
                        Assert.Throws<InputException>(() => TouchstoneFile.Read(path)).Message,
                        StringComparison.Ordinal
                    );
                    return;
                }

                var file = TouchstoneFile.Read(path);
                Assert.Equal(
                    (expected.GetProperty("ports").GetInt32(), expected.GetProperty("points").GetInt32()),
                    (file.Ports, file.Frequencies.Count)
                );
                Assert.Equal(expected.GetProperty("firstHz").GetDouble(), file.Frequencies[0].Hertz, 1e-3);
                Assert.Equal(expected.GetProperty("lastHz").GetDouble(), file.Frequencies[^1].Hertz, 1e-3);
                var matrix = expected
                    .GetProperty("sFirst")
                    .EnumerateArray()
                    .SelectMany(row => row.EnumerateArray())
                    .Select(Number);
                Assert.All(matrix.Zip(file.Scattering[0].Cast<Complex>()), pair =>
                    Assert.InRange((pair.First - pair.Second).Magnitude, 0, 1e-9)
                );
                if (expected.TryGetProperty("z0First", out var references))
                {
                    Assert.Equal(references.EnumerateArray().Select(Number), file.References);
                }
            }
        );
    }

    [Theory]
    [InlineData("a.ts", Version2, 2, 3)]
    [InlineData(
        "a.ts",
        "[Version] 2.0\n# MHz RI\n[Number of Ports] 2\n[Two-Port Data Order] 21_12\n[Network Data]\n"
            + "100 1 0 2 0 3 0 4 0",
        3,
        2
    )]
    [InlineData(
        "a.ts",
        "[version] 2.0\n# MHz RI\n[number of ports] 2\n[Matrix Format] Upper\n[Network Data]\n100 1 0 2 0 4 0",
        2,
        2
    )]
    [InlineData(
        "a.S2P",
        "   # ri r 50 mhz s ! indented\n100 1 0 2 0 3 0 4 0\n! noise, with a reflection of 1\n100 0.5 1 0 0.2",
        3,
        2
    )]
    public void Two_port_data_lands_in_the_order_that_the_file_states(string name, string text, double s12, double s21)
    {
        var file = TouchstoneParser.Parse(text, name);

        Assert.Equal(1e8, Assert.Single(file.Frequencies).Hertz);
        Assert.Equal(new Complex[] { 1, s12, s21, 4 }, file.Scattering[0].Cast<Complex>());
    }

    [Theory]
    [InlineData("# Hz Z RI R 50\n1 3 0")]
    [InlineData("# Hz Y RI R 50\n1 0.3333333333333333 0")]
    [InlineData("[Version] 2.0\n# Hz Y RI R 50\n[Number of Ports] 1\n[Network Data]\n1 0.006666666666666667 0")]
    public void A_load_of_150_ohms_reflects_a_half(string text) =>
        Assert.Equal(0.5, TouchstoneParser.Parse(text, "a.s1p").Scattering[0][0, 0].Real, 1e-12);

    [Theory]
    [InlineData("", 75, 75)]
    [InlineData("! Port Impedance30 0\n! 40 0\n", 30, 40)]
    [InlineData("! Port Impedance 30 0 0 0\n! 0 0 40 0\n", 30, 40)]
    public void Port_impedances_in_HFSS_comments_replace_the_option_lines(
        string comment,
        double first,
        double second
    ) =>
        Assert.Equal(
            [first, second],
            TouchstoneParser.Parse("! exported from HFSS\n# R 75\n1 1 0 1 0 1 0 1 0\n" + comment, "a.s2p").References
        );

    [Theory]
    [InlineData("a.s1p", "# RI\n1 0,5 0", "a.s1p, line 2: \"0,5\" is not a number with a decimal point.")]
    [InlineData("a.s1p", "# RI\n1 0.5\n2 0.5 0", "a.s1p, line 3: the numbers do not come in sets of 3")]
    [InlineData("a.s2p", "# RI\n1 0.5 0 1", "a.s2p: the file is cut short")]
    [InlineData("a.txt", "# RI\n1 0.5 0", "the number of ports, from 1 to 512, is not known")]
    [InlineData(
        "a.ts",
        "[Version] 2.0\n[Number of Ports] 1\n[Number of Frequencies] 2\n1 1 0",
        "declares 2 frequencies and holds 1"
    )]
    public void Refuses_with_the_place_and_the_cause(string name, string text, string message) =>
        Assert.Contains(
            message,
            Assert.Throws<InputException>(() => TouchstoneParser.Parse(text, name)).Message,
            StringComparison.Ordinal
        );

    [Fact]
    public void A_damaged_file_is_read_or_refused_and_never_crashes()
    {
        var random = SeededRandom.Create(1, "damage");

        var faults = Enumerable
            .Range(0, 1500)
            .Select(_ => Record.Exception(() => TouchstoneParser.Parse(Damage.Of(Version2, random), "a.s2p")))
            .OfType<Exception>()
            .ToArray();

        Assert.NotEmpty(faults);
        Assert.All(faults, fault => Assert.IsType<InputException>(fault));
    }
}
