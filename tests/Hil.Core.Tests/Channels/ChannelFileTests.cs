using System.Numerics;
using Hil.Core.Channels;
using Hil.Core.Channels.Files;
using Hil.Core.Input;
using Hil.Core.Kernels;
using Hil.Core.Scenarios;

namespace Hil.Core.Tests.Channels;

public sealed class ChannelFileTests : IDisposable
{
    private const string Header = "ap,uav,antenna,re,im,theta_deg,phi_deg,doppler_hz,delay_s\n";
    private const string TwoRays = "0,0,0,0.001,0,150,90,10,0\n0,0,0,0,0.001,180,0,0,1e-7\n";
    private const string SmallSurface = "[surface]\ncolumns = 3\nrows = 2\n";

    private readonly TemporaryFolder _folder = new();

    [Fact]
    public void Rays_add_at_each_element_with_their_own_pattern_and_doppler_and_none_comes_from_behind()
    {
        var scenario = Rays(Header + TwoRays + "0,0,0,0.5,0,60,0,0,0\n");

        // Rows lie at y = -2.5 and 2.5 mm. The first ray has v = 0.5, and turns by a quarter in 25 ms.
        var expected = Enumerable
            .Range(0, 6)
            .Select(n =>
                new Complex(0, 0.001)
                * (
                    1
                    + Complex.FromPolarCoordinates(
                        Math.Sqrt(Math.Sqrt(0.75)),
                        Hall.Wavenumber * 0.5 * (n < 3 ? -0.0025 : 0.0025)
                    )
                )
            );
        Assert.Equal(expected, scenario.Field(0.025)[0], (a, b) => (a - b).Magnitude < 1e-12);
    }

    [Fact]
    public void Over_the_flat_band_two_rays_differ_from_its_centre_by_one_percent()
    {
        var band = FlatBand.Of(Rays(Header + "0,0,0,1e-3,0,180,0,0,0\n0,0,0,1e-3,0,180,0,0,1e-7\n")).Value.Hertz;

        // Each ray is 50 ns from their mean delay.
        var deviations = Enumerable
            .Range(0, 100)
            .Select(i => (ComplexMath.Phasor(Math.Tau * band * ((i / 99.0) - 0.5) * 5e-8) - 1).Power());
        Assert.Equal(0.01, deviations.Average(), 5e-4);
        Assert.Null(FlatBand.Of(Rays("ap,uav,antenna,re,im,theta_deg,phi_deg\n0,0,0,1e-3,0,180,0\n")));
    }

    [Theory]
    [InlineData("\uFEFF", ",", "\r\n")]
    [InlineData("# ", ",", "\n")]
    [InlineData("# from Sionna RT\n", ";", "\n")]
    [InlineData("", "\t", "\r\n\r\n")]
    public void A_ray_file_is_read_as_people_save_it(string start, string delimiter, string lineEnd)
    {
        var text = (Header.ToUpperInvariant() + TwoRays)
            .Replace(",", delimiter, StringComparison.Ordinal)
            .ReplaceLineEndings(lineEnd);
        text = delimiter == ";" ? text.Replace('.', ',') : text;

        Assert.Equal(Rays(Header + TwoRays).Rays(0.01), Rays(start + text).Rays(0.01));
    }

    [Theory]
    [InlineData("", "it has no header")]
    [InlineData(TwoRays, "it has no header")]
    [InlineData(Header, "it has no rays")]
    [InlineData("ap,uav,antenna,re,im,theta_deg\n", "line 1: there is no column phi_deg")]
    [InlineData("ap,uav,antenna,re,im,theta_deg,phi_deg,doppler\n", "line 1: the column \"doppler\" is not known")]
    [InlineData(Header + "0,0,0,NaN,0,150,90,10,0", "line 2: re is \"NaN\"; it must be a number")]
    [InlineData(Header + TwoRays + "#N/A,0,0,0,0,150,90,10,0", "line 4: ap is \"#N/A\"")]
    [InlineData(Header + "1,0,0,0,0,150,90,10,0", "line 2: ap is \"1\"; it must be a whole number from 0 to 0")]
    [InlineData(Header + "0,0,0.5,0,0,150,90,10,0", "line 2: antenna is \"0.5\"")]
    [InlineData(Header + "0,0,0,-70,0,150,90,10,0", "line 2: re is \"-70\"; it must be from -1 to 1")]
    [InlineData(Header + "0,0,0,0,0,190,90,10,0", "theta_deg is \"190\"; it must be from 0 to 180")]
    [InlineData(Header + "0,0,0,0,0,150,90", "line 2: doppler_hz is missing")]
    [InlineData(Header + "0,0,0,0,0,150,90,0,0,7", "line 2: it has 10 cells")]
    public void A_bad_ray_file_gets_one_line_that_names_the_place(string text, string message) =>
        AssertRefused(Rays(text), message);

    [Fact]
    public void A_file_that_is_too_large_or_missing_is_refused()
    {
        var scenario = Rays("");
        using (var file = File.OpenWrite(_folder.PathOf("rays.csv")))
        {
            file.SetLength(200_000_001);
        }

        AssertRefused(scenario, "larger than the 200 MB allowed");
        AssertRefused(Fields("none.npy"), "there is no such file");
        var tooLarge = Assert.Throws<InputException>(() => Hall.Parse("fleet.count = 4000\nchannel.fields = 'h.npy'"));
        Assert.Contains("at most 50000000 are allowed", tooLarge.Message, StringComparison.Ordinal);
    }

    [SkippableFact]
    public async Task Fields_are_read_as_NumPy_writes_them_and_bad_ones_are_refused()
    {
        const string Script = """
            import numpy as np
            h = (np.arange(24) * (1 + 2j) / 1000).reshape(1, 2, 2, 6)
            arrays = dict(c16=h, c8=h.astype('c8'), big=h.astype('>c16'), fortran=np.asfortranarray(h), real=h.real,
                          shape=h.reshape(1, 4, 6), nan=np.where(h == h[0, 1, 0, 3], np.nan, h))
            for name, array in arrays.items():
                np.save(name, array)
            np.savez('zip', h)
            open('cut.npy', 'wb').write(open('c16.npy', 'rb').read()[:-5])
            """;
        var result = await OutsideTool.RunAsync(
            await OutsideTool.PythonWithAsync("numpy"),
            ["-c", Script],
            _folder.Path
        );
        Assert.True(result.ExitCode == 0, result.Error);

        var expected = Enumerable.Range(0, 24).Select(i => new Complex(i, 2 * i) / 1000);
        Assert.All(["c16", "c8", "big", "fortran"], (string name) =>
            Assert.Equal(expected, Fields(name + ".npy").Field().Values.SelectMany(stream => stream), (a, b) =>
                (a - b).Magnitude < 1e-8
            )
        );
        AssertRefused(Fields("real.npy"), "of type \"<f8\"; they must be complex64 or complex128");
        AssertRefused(Fields("shape.npy"), "its shape is (1, 4, 6); it must be the scenario's (1, 2, 2, 6)");
        AssertRefused(Fields("nan.npy"), "the value at [0, 1, 0, 3] is (NaN, 0)");
        AssertRefused(Fields("zip.npz"), "not a NumPy .npy file");
        AssertRefused(Fields("cut.npy"), "it holds 379 bytes of values; its shape needs 384");
    }

    [Fact]
    public void A_damaged_ray_file_is_read_or_refused_and_never_crashes_the_reader()
    {
        var random = new Random(1);
        var refused = 0;
        for (var trial = 0; trial < 300; trial++)
        {
            var text = (Header + TwoRays).ToCharArray();
            text[random.Next(text.Length)] = "\",;.-e#\n 9\t"[random.Next(11)];
            var error = Record.Exception(() => Rays(new string(text)).Field());
            Assert.True(error is null or InputException, $"{new string(text)}: {error}");
            refused += error is null ? 0 : 1;
        }

        Assert.InRange(refused, 150, 299);
    }

    public void Dispose() => _folder.Dispose();

    private void AssertRefused(Scenario scenario, string message)
    {
        var error = Assert.Throws<InputException>(() => scenario.ChannelAt(0));
        Assert.StartsWith(_folder.Path, error.Message, StringComparison.Ordinal);
        Assert.Contains(message, error.Message, StringComparison.Ordinal);
        Assert.DoesNotContain('\n', error.Message);
    }

    private Scenario Rays(string text)
    {
        _folder.Write("rays.csv", text);
        return Hall.Parse(Hall.OneLink + SmallSurface + "[channel]\nrays = 'rays.csv'", _folder.PathOf("hall.toml"));
    }

    private Scenario Fields(string name)
    {
        // One AP cannot serve two antennas, so the hall is cut down after it is read.
        var hall = Hall.Parse("fleet = { count = 2, antennas = 2 }\n" + SmallSurface);
        hall = hall with { AccessPoints = [hall.AccessPoints[0]] };
        return hall with { Channel = new FieldFile(_folder.PathOf(name), hall) };
    }
}
