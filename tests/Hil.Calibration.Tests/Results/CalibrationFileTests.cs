using System.Globalization;
using System.Numerics;
using Hil.Calibration.Fitting;
using Hil.Calibration.Measurements;
using Hil.Calibration.Results;
using Hil.Calibration.Touchstone;
using Hil.Core.Input;
using Hil.Core.Randomness;
using Hil.Core.Surfaces;
using UnitsNet;

namespace Hil.Calibration.Tests.Results;

public class CalibrationFileTests
{
    private static readonly PlainSurface Truth = new(3, 2) { Coupling = (dx, dy) => (dx, dy) == (1, 0) ? 0.2 : 0 };

    private static readonly SurfaceCalibration Calibration = Calibrator.Fit(
        Truth.Measure(400, Truth.RandomDirections(20), 60),
        Truth.Surface
    ) with
    {
        Device = "Lab,<RHS>,7",
        Time = DateTimeOffset.UnixEpoch,
        Conditions = new Dictionary<string, string> { ["source"] = "-10 dBm" },
    };

    [Fact]
    public void A_calibration_reads_back_exactly()
    {
        var json = CalibrationFile.ToJson(Calibration);
        var (read, pattern, direction) = (
            CalibrationFile.Parse(json, "c.json"),
            new Pattern([1, 0, 1, 1, 0, 0]),
            Direction.FromDegrees(20, 30)
        );

        Assert.Equal(json, CalibrationFile.ToJson(read));
        Assert.Equal(
            (Calibration.Device, Calibration.Time, "-10 dBm"),
            (read.Device, read.Time, read.Conditions["source"])
        );
        Assert.Equal(Calibration.Fits[0].Predict(pattern, direction), read.Fits[0].Predict(pattern, direction));
    }

    [Theory]
    [InlineData("{\"format_version\": 3, \"fits\": 7}", "its format version is 3, newer than the 2")]
    [InlineData("{}", "not a calibration file")]
    [InlineData("{\"format_version\": 1}", "it is damaged")]
    [InlineData("re,im", "not a calibration file")]
    public void Another_format_is_refused(string json, string message) =>
        Assert.Contains(message, Refusal(() => CalibrationFile.Parse(json, "c.json")), StringComparison.Ordinal);

    [Fact]
    public void Another_device_grid_or_frequency_is_refused_with_the_reason()
    {
        Assert.Same(
            Calibration.Fits[0],
            Calibration.For(Truth.Surface.AtFrequency(Frequency.FromGigahertz(12)), "Lab,<RHS>,7")
        );
        Assert.Contains(
            "belongs to the device \"Lab,<RHS>,7\", not to \"Lab,<RHS>,8\"",
            Refusal(() => Calibration.For(Truth.Surface, "Lab,<RHS>,8")),
            StringComparison.Ordinal
        );
        Assert.Contains(
            "not for 2 x 3 elements",
            Refusal(() => Calibration.For(new PlainSurface(2, 3).Surface, null)),
            StringComparison.Ordinal
        );
        Assert.Contains(
            "measured at 11.991698 GHz, not at 12.1 GHz",
            Refusal(() => Calibration.At(Frequency.FromGigahertz(12.1))),
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void A_damaged_file_is_read_or_refused_and_never_crashes()
    {
        var (json, random) = (
            CalibrationFile.ToJson(Calibration).Replace(" ", "", StringComparison.Ordinal),
            SeededRandom.Create(1, "damage")
        );

        var faults = Enumerable
            .Range(0, 400)
            .Select(_ => Record.Exception(() => CalibrationFile.Parse(Damage.Of(json, random), "c.json")))
            .OfType<Exception>()
            .ToArray();

        Assert.NotEmpty(faults);
        Assert.All(faults, fault => Assert.IsType<InputException>(fault));
    }

    [Fact]
    public void The_exported_matrix_has_each_coefficient_in_its_place()
    {
        using var folder = new TemporaryFolder();

        CoefficientTables.Write(folder.Path, Calibration);

        string[][] Rows(string name) =>
            [.. File.ReadLines(folder.PathOf(name)).Skip(1).Select(line => line.Split(','))];
        static Complex Number(string[] row, int at) =>
            new(
                double.Parse(row[at], CultureInfo.InvariantCulture),
                double.Parse(row[at + 1], CultureInfo.InvariantCulture)
            );
        Assert.Equal(
            ["0-1", "1-2", "3-4", "4-5"],
            Rows("coupling-matrix.csv").Where(row => Number(row, 3).Magnitude > 0.1).Select(row => $"{row[1]}-{row[2]}")
        );
        var scattering = Assert.Single(TouchstoneFile.Read(folder.PathOf("coupling.s6p")).Scattering);
        Assert.InRange((scattering[3, 4] - 0.2).Magnitude + scattering[4, 3].Magnitude, 0, 0.01);
        Assert.Equal(Calibration.Fits[0].Response.Feeder, Rows("elements.csv").Select(row => Number(row, 6)));
    }

    // The release of commit ea30c89 wrote each calibration, and then predicted the patterns beside it.
    [Theory]
    [InlineData("dipoles")]
    [InlineData("varactor")]
    public void A_calibration_of_format_1_predicts_what_it_did(string name)
    {
        string Released(string ending) =>
            Repository.PathOf($"tests/Hil.Calibration.Tests/Results/Format1/{name}{ending}");
        var calibration = CalibrationFile.Read(Released(".json"));

        var predicted = MeasurementFile
            .Read(Released(".csv"), calibration.Surface)
            .Readings.Select(r => (r.Value, calibration.Fits[0].Predict(r.Pattern, r.Direction)));

        Assert.InRange(PlainSurface.ErrorDb(predicted), double.NegativeInfinity, -200);
        Assert.Contains("\"format_version\": 1,", CalibrationFile.ToJson(calibration), StringComparison.Ordinal);
    }

    private static string Refusal(Func<object> action) => Assert.Throws<InputException>(action).Message;
}
