using System.Numerics;
using System.Text;
using Hil.Calibration.Measurements;
using Hil.Core.Input;
using Hil.Core.Randomness;
using Hil.Core.Surfaces;
using UnitsNet;

namespace Hil.Calibration.Tests.Measurements;

public sealed class MeasurementFileTests : IDisposable
{
    private const string Clean = "theta_deg,phi_deg,re,im,e0,e1\n30.5,-10,0,0.1,1,0\n";
    private static readonly Surface Pair = new PlainSurface(2, 1).Surface;
    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData(Clean, "utf-8")]
    [InlineData(Clean, "utf-16")]
    [InlineData("Messung vom 3. Mai, Fläche A\r\n\r\nTheta_Deg;PHI_DEG;Re;Im;E0;E1;\r\n;;;;;;\r\n30,5;-10;0;0,1;1,0;0,0;\r\n", "latin1")]
    [InlineData("e01\te00\tTheta (deg)\tPhi [deg]\tmag_db\tphase_deg\tcomment\n0\t1.0\t30.5\t\u221210\t-20\t90\tfirst, of many\n", "utf-8")]
    [InlineData("theta_deg,phi_deg,re,im,e0,e1\n\"30,5\",-10,0,\"0,1\",TRUE,FALSE\n", "utf-8")]
    [InlineData("# theta_deg phi_deg re im e0 e1\n3.05e+01 -1.0e+01 0.0e+00 1.0e-01 1.0e+00 0.0e+00\n", "utf-8")]
    [InlineData("# taken on the roof\n" + Clean + "# the end\n", "utf-8")]
    public void Reads_a_file_however_it_was_saved(string text, string encoding)
    {
        File.WriteAllText(_folder.PathOf("m.csv"), text, Encoding.GetEncoding(encoding));

        var reading = Assert.Single(MeasurementFile.Read(_folder.PathOf("m.csv"), Pair).Readings);

        Assert.Equal((new Pattern([1, 0]), Direction.FromDegrees(30.5, -10)), (reading.Pattern, reading.Direction));
        Assert.InRange((reading.Value - new Complex(0, 0.1)).Magnitude, 0, 1e-15);
    }

    [Theory]
    [InlineData("re,im,e0,e1\n1,,1,0", "line 2: im is missing; it must be a number")]
    [InlineData("re,im,e0,e1\n1,2,1", "line 2: e1 is missing; it must be a whole level from 0 to 1")]
    [InlineData("re,im,e0,e1\n1,NaN,1,0", "line 2: im is \"NaN\"")]
    [InlineData("re,im,e0,e1\n1,5,2,5,1,0", "line 2: the row has 6 cells and the header 4")]
    [InlineData("re;im;e0;e1\n1,5;1.250;1;0", "line 2: im is \"1.250\"; it must be written with ',' as its decimal mark")]
    [InlineData("re,im,e1,e2\n1,2,1,0", "line 1: there are 2 level columns and no e0; a surface of 2 x 1 elements needs e0 to e1")]
    [InlineData("re,im,RE,e0,e1\n1,2,3,1,0", "line 1: the column re is given twice")]
    [InlineData("re,e0,e1\n1,1,0", "line 1: there is a column re but no im")]
    [InlineData("level,e0,e1\n1,1,0", "line 1: no columns hold the reading")]
    [InlineData("freq_ghz,re,im,e0,e1\n12,1,2,1,0", "the column \"freq_ghz\" is not a known one; name it frequency_hz")]
    [InlineData("mag_db,phase_rad,e0,e1\n1,2,1,0", "the column \"phase_rad\" is not a known one; name it phase_deg")]
    [InlineData("frequency_hz,re,im,e0,e1\n12,1,2,1,0", "frequency_hz is \"12\"; it must be from")]
    [InlineData("theta_deg,re,im,e0,e1\n120,1,2,1,0", "theta_deg is \"120\"; it must be from -90 to 90")]
    [InlineData("re,im,e0,e1\n", "no rows follow the header")]
    [InlineData("1,2,1,0\n", "no header row was found")]
    public void Refuses_with_the_place_and_the_cause(string text, string message) =>
        Assert.Contains(
            message,
            Assert.Throws<InputException>(() => MeasurementFile.Read(_folder.Write("m.csv", text), Pair)).Message,
            StringComparison.Ordinal
        );

    [Fact]
    public void Power_is_read_as_a_magnitude_and_other_columns_get_a_note()
    {
        var set = MeasurementFile.Read(_folder.Write("m.csv", "time,power_dbm,e0,e1\n12:00,20,0,1\n"), Pair);

        Assert.Equal((false, new Complex(10, 0)), (set.HasPhase, set.Readings[0].Value));
        Assert.EndsWith("these columns are ignored: \"time\".", Assert.Single(set.Notes), StringComparison.Ordinal);
    }

    [Fact]
    public void What_is_written_reads_back_exactly()
    {
        var truth = new PlainSurface(3, 2, levels: 65_536);
        var readings = truth
            .Measure(20, truth.RandomDirections(4))
            .Readings.Select((r, i) => r with { PhaseGroup = i / 5, Frequency = Frequency.FromHertz(1.23456789e10) })
            .ToArray();

        MeasurementFile.Write(_folder.PathOf("m.csv"), new MeasurementSet(readings, true));

        Assert.Equal(readings, MeasurementFile.Read(_folder.PathOf("m.csv"), truth.Surface).Readings);
    }

    [Fact]
    public void A_damaged_file_is_read_or_refused_and_never_crashes()
    {
        var random = SeededRandom.Create(1, "damage");

        var faults = Enumerable
            .Range(0, 400)
            .Select(_ => Record.Exception(() => MeasurementFile.Read(_folder.Write("m.csv", Damage.Of(Clean, random)), Pair)))
            .OfType<Exception>()
            .ToArray();

        Assert.NotEmpty(faults);
        Assert.All(faults, fault => Assert.IsType<InputException>(fault));
    }
}
